// Science packs: YAML that lists the features of a model.
import { PahlabError, quote, suggest } from '../errors.js';
import { isSegmentNode } from '../instrument/pack.js';
import { LIMITS } from '../limits.js';
import { SCIENCE_PACKS } from '../packs.generated.js';
import { checkChoice, checkFeature, type Fail } from './check.js';
import { membersOf, type Member } from './pack-groups.js';
import { readParameter } from './pack-parameter.js';
import { isPackMap, parsePackYaml, type FailAt, type PackNode } from './pack-yaml.js';
import { KINDS, PARAMETER_NAMES, strengthOf, type Feature, type FeatureTable } from './table.js';

/** A built-in pack by `name`, or a user's `text` with the `name` that errors should call it. */
export interface PackSource {
  readonly name: string;
  readonly text?: string | null;
}

export function sciencePackNames(): string[] {
  return Object.keys(SCIENCE_PACKS);
}

function textOf({ name, text }: PackSource): string {
  if (typeof text === 'string') return text;
  const stem = name.replace(/\.ya?ml$/, '');
  if (Object.hasOwn(SCIENCE_PACKS, stem)) return SCIENCE_PACKS[stem];
  const remedy = suggest(stem, sciencePackNames());
  throw new PahlabError('pack', `No file or built-in pack ${quote(name)}; ${remedy}`);
}

function featureOf({ name, group, line, fields, bounds }: Member, failAt: FailAt): Feature {
  const fail: Fail = (message, key = '') => failAt(fields.get(key)?.line ?? line, message);
  const word = fields.get('kind')?.value ?? fail(`give it a kind: ${KINDS.join(', ')}.`);
  const kind = checkChoice(
    'kind',
    word === 'starlight_continuum' ? 'starlight' : word,
    KINDS,
    fail,
  );
  const parameters = PARAMETER_NAMES.map((key) => {
    const isStrength = key === strengthOf(kind);
    const source = { name: key, node: fields.get(key), bounds: bounds.get(key), isStrength };
    return [key, readParameter(source, failAt)];
  });
  const [model, geometry] = [fields.get('model')?.value, fields.get('geometry')?.value];
  return checkFeature(
    { name, group, kind, model, geometry, ...Object.fromEntries(parameters) },
    fail,
  );
}

function describesInstrument(node: PackNode): boolean {
  const { value } = node;
  if (!isPackMap(value) || value.has('kind')) return false;
  return isSegmentNode(node) || [...value.values()].some(describesInstrument);
}

/** Remembers where each name was defined, and refuses a second definition. */
function nameRegister(): (name: string, pack: string, line: number, fail: FailAt) => void {
  const places = new Map<string, string>();
  return (name, pack, line, fail) => {
    const first = places.get(name);
    if (first) fail(line, `this name is already in ${first}; rename one.`);
    if (places.size === LIMITS.features)
      fail(line, `more than ${LIMITS.features} features; use fewer.`);
    places.set(name, `${pack}, line ${line}`);
  };
}

/** Merges packs into one table, in order. */
export function readPacks(packs: readonly PackSource[]): FeatureTable {
  if (packs.length === 0)
    throw new PahlabError('pack', `Name at least one pack, such as 'classic'.`);
  const [claimEntry, claimFeature] = [nameRegister(), nameRegister()];
  const features = packs.flatMap((pack) => {
    const failIn =
      (feature?: string): FailAt =>
      (line, message) => {
        const place = feature === undefined ? '' : `, feature ${quote(feature)}`;
        throw new PahlabError('pack', `${pack.name}, line ${line}${place}: ${message}`);
      };
    const { value: entries } = parsePackYaml(textOf(pack), failIn());
    if (!isPackMap(entries) || entries.size === 0) {
      return failIn()(1, 'no features here; a pack maps each name to a feature with a kind.');
    }
    if ([...entries.values()].every(describesInstrument)) {
      failIn()(
        1,
        'this is an instrument pack; give it as the instrument, or to pahlab.read_instrument.',
      );
    }
    return [...entries].flatMap(([name, node]) => {
      claimEntry(name, pack.name, node.line, failIn(name));
      return membersOf(name, node, failIn(name)).map((member) => {
        claimFeature(member.name, pack.name, member.line, failIn(member.name));
        return featureOf(member, failIn(member.name));
      });
    });
  });
  return { features, masks: [], instrument: null, redshift: 0, fluxUnit: null, fit: null };
}
