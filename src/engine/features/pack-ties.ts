// Ties as a pack writes them: in a parameter, on a group's sum, and as `shared`.
import { quote, suggest } from '../errors.js';
import type { Member } from './pack-groups.js';
import { readParameter } from './pack-parameter.js';
import { isPackMap, type FailAt, type PackMap, type PackNode } from './pack-yaml.js';
import { PARAMETER_NAMES, strengthOf, type Kind, type ParameterName } from './table.js';
import type { GivenTie } from './ties.js';

export interface PackTie extends GivenTie {
  readonly fail: (message: string) => never;
}

function optionsOf(node: PackNode, keys: readonly string[], fail: FailAt): PackMap {
  if (node.value === null) return new Map();
  if (!isPackMap(node.value)) return fail(node.line, `give the tie keys: ${keys.join(', ')}.`);
  for (const [key, { line }] of node.value) {
    if (!keys.includes(key))
      fail(line, `unknown key ${quote(key)} in a tie; ${suggest(key, keys)}`);
  }
  return node.value;
}

function wordOf(node: PackNode | undefined, line: number, fail: FailAt): string {
  if (node && typeof node.value !== 'object') return node.source ?? String(node.value);
  return fail(
    node?.line ?? line,
    "a tie needs a name here; put one with brackets in quotes, as in '[NeII]'.",
  );
}

/** `tied: NAME`, `tied: {feature: NAME, ratio: …}` or `tied: {NAME: {param: …, ratio: …}}`, or a list of the last two. */
function readTied(name: string, key: ParameterName, node: PackNode, fail: FailAt): PackTie[] {
  const tieTo = (to: string, options: PackMap, line: number): PackTie => {
    const source = {
      name: 'ratio',
      node: options.get('ratio'),
      bounds: undefined,
      isStrength: false,
    };
    const param = options.has('param') ? wordOf(options.get('param'), line, fail) : key;
    const ratio = readParameter(source, fail);
    return { name, key: param as ParameterName, to, ratio, fail: (message) => fail(line, message) };
  };
  if (Array.isArray(node.value) && node.value.every(({ value }) => isPackMap(value))) {
    return node.value.flatMap((item) => readTied(name, key, item, fail));
  }
  if (!isPackMap(node.value)) return [tieTo(wordOf(node, node.line, fail), new Map(), node.line)];
  const isByName = [...node.value].every(
    ([word, { value }]) => word !== 'ratio' && (value === null || isPackMap(value)),
  );
  if (isByName && node.value.size > 0) {
    return [...node.value].map(([to, child]) =>
      tieTo(to, optionsOf(child, ['param', 'ratio'], fail), child.line),
    );
  }
  const options = optionsOf(node, ['feature', 'param', 'ratio'], fail);
  return [tieTo(wordOf(options.get('feature'), node.line, fail), options, node.line)];
}

/** The ties that stand in a feature's parameters. */
export function memberTies({ name, fields }: Member, fail: FailAt): PackTie[] {
  return PARAMETER_NAMES.flatMap((key) => {
    const { value } = fields.get(key) ?? {};
    const tied = isPackMap(value) ? value.get('tied') : undefined;
    const ties = tied ? readTied(name, key, tied, fail) : [];
    for (const tie of ties)
      if (tie.key !== key) tie.fail(`this tie is on ${key}; remove its param.`);
    return ties;
  });
}

/** The `shared` and `tied` keys of a top-level entry. */
export function entryTies(
  name: string,
  { value: fields }: PackNode,
  kind: Kind,
  fail: FailAt,
): PackTie[] {
  if (!isPackMap(fields)) return [];
  const [shared, tied] = [fields.get('shared'), fields.get('tied')];
  const keys = shared ? (Array.isArray(shared.value) ? shared.value : [shared]) : [];
  return [
    ...keys.map((node): PackTie => ({
      name,
      key: wordOf(node, node.line, fail) as ParameterName,
      to: null,
      fail: (message) => fail(node.line, message),
    })),
    ...(tied ? readTied(name, strengthOf(kind), tied, fail) : []),
  ];
}
