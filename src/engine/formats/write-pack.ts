// A table's model as a science pack.
import { PahlabError, quote } from '../errors.js';
import { isFixed, rangeOf, type Parameter } from '../features/parameter.js';
import {
  KIND_PARAMETERS,
  NO_GROUP,
  strengthOf,
  type Feature,
  type FeatureTable,
} from '../features/table.js';
import { yamlNumber, yamlText } from './ecsv-text.js';

const PLAIN_NAME = /^(?!(?:null|true|false|yes|no|on|off|y|n)$)[a-z][\w.()+-]*$/i;

const nameText = (name: string): string => (PLAIN_NAME.test(name) ? name : yamlText(name));

function parameterText(parameter: Parameter): string {
  if (isFixed(parameter)) return yamlNumber(parameter.val);
  const bounds = rangeOf(parameter).map((end) => (Number.isFinite(end) ? yamlNumber(end) : 'null'));
  return `{value: ${yamlNumber(parameter.val)}, bounds: [${bounds.join(', ')}]}`;
}

/** Leaves out what every fit works out anew: open strengths, and the instrument's widths. */
function featureText(feature: Feature, groupKind?: string): string {
  const { name, kind, model, geometry } = feature;
  const parameters = KIND_PARAMETERS[kind].flatMap((key) => {
    const parameter = feature[key];
    if (!parameter || (key === 'fwhm' && feature.fwhmSource === 'instrument')) return [];
    const [low, high] = rangeOf(parameter);
    const isOpenStrength = key === strengthOf(kind) && low === 0 && high === Infinity;
    return isOpenStrength ? [] : `${key}: ${parameterText(parameter)}`;
  });
  const fields = [
    kind !== groupKind && `kind: ${kind}`,
    ...parameters,
    model && `model: ${nameText(model)}`,
    geometry && `geometry: ${geometry}`,
  ];
  return `${nameText(name)}: {${fields.filter(Boolean).join(', ')}}`;
}

/** A pack cannot say that a feature is masked, so such features are written as comments. */
export function writePack({ features }: Pick<FeatureTable, 'features'>): string {
  const entries = new Map<string, Feature[]>();
  for (const feature of features) {
    const key = feature.group === NO_GROUP ? feature.name : feature.group;
    const members = entries.get(key) ?? [];
    if (members.length > 0 && members[0].group !== feature.group) {
      throw new PahlabError('pack', `${quote(key)} names both a feature and a group; rename one.`);
    }
    entries.set(key, [...members, feature]);
  }
  const off = (rows: Feature[], line: string): string =>
    rows.every(({ status }) => status === 'masked') ? `# ${line}` : line;
  const lines = [...entries.values()].flatMap((members) => {
    const [{ group, kind }] = members;
    if (group === NO_GROUP) return off(members, featureText(members[0]));
    return [
      ...[`${nameText(group)}:`, `  kind: ${kind}`, '  features:'].map((line) =>
        off(members, line),
      ),
      ...members.map((member) => off([member], `    ${featureText(member, kind)}`)),
    ];
  });
  return `${lines.join('\n')}\n`;
}
