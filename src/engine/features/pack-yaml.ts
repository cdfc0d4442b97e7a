// YAML as a tree whose every node knows its line, so that errors can point at it.
import { isAlias, isMap, isScalar, isSeq, LineCounter, parseDocument, type Node } from 'yaml';
import { quote } from '../errors.js';
import { isTooDeep, LIMITS } from '../limits.js';

export type PackMap = ReadonlyMap<string, PackNode>;

export interface PackNode {
  /** For a mapping's value, the line of its key. */
  readonly line: number;
  readonly value: string | number | boolean | null | PackNode[] | PackMap;
  /** A scalar as it was typed, which keeps a name such as 3.30. */
  readonly source?: string;
}

export type FailAt = (line: number, message: string) => never;

export function isPackMap(value: PackNode['value'] | undefined): value is PackMap {
  return value instanceof Map;
}

export function parsePackYaml(given: string, fail: FailAt): PackNode {
  // YAML takes a lone CR for a line break, but the library does not.
  const text = given.replace(/\r(?!\n)/g, '\n');
  if (text.length > LIMITS.yamlLength)
    fail(1, `more than ${LIMITS.yamlLength} characters; is this a pack?`);
  if (isTooDeep(text)) fail(1, `nested more than ${LIMITS.yamlDepth} deep; flatten it.`);
  const lineCounter = new LineCounter();
  const document = parseDocument(text, { lineCounter, uniqueKeys: false, prettyErrors: false });
  const lineAt = (offset = 0): number => lineCounter.linePos(offset).line;
  const [error] = document.errors;
  if (error) {
    fail(lineAt(error.pos[0]), `not valid YAML (${error.message}); check indents and brackets.`);
  }
  let nodes = 0;
  const targets = new Map<unknown, unknown>();

  function convert(node: unknown, line: number, depth: number): PackNode {
    if (depth > LIMITS.yamlDepth)
      fail(line, `nested more than ${LIMITS.yamlDepth} deep; flatten it.`);
    if (++nodes > LIMITS.yamlValues)
      fail(line, `more than ${LIMITS.yamlValues} values; use fewer aliases.`);
    if (isAlias(node)) {
      // Resolving walks the whole document, so each alias does it once.
      const target =
        targets.get(node) ??
        node.resolve(document) ??
        fail(line, `define the alias *${node.source} first.`);
      if (targets.set(node, target).size > LIMITS.yamlAliases)
        fail(line, `more than ${LIMITS.yamlAliases} aliases; use fewer.`);
      return convert(target, line, depth + 1);
    }
    if (isSeq<Node>(node)) {
      const items = node.items.map((item) => convert(item, lineAt(item.range?.[0]), depth + 1));
      return { line, value: items };
    }
    if (!isMap<Node, Node>(node)) {
      if (!isScalar(node)) return { line, value: null };
      return { line, value: node.value as string | number | boolean, source: node.source };
    }
    const entries = new Map<string, PackNode>();
    let merges = false;
    for (const { key, value } of node.items) {
      const keyLine = lineAt(key?.range?.[0]);
      if (!isScalar(key)) fail(keyLine, `put a name with brackets in quotes, as in '[NeII]'.`);
      // The source keeps a name such as 3.30 as it was typed.
      const name = key.source ?? String(key.value);
      const first = entries.get(name);
      if (first) fail(keyLine, `${quote(name)} is already on line ${first.line}; rename one.`);
      entries.set(name, convert(value, keyLine, depth + 1));
      merges ||= name === '<<' && key.type === 'PLAIN';
    }
    return { line, value: merges ? withMergeKey(entries) : entries };
  }

  return convert(document.contents, 1, 0);
}

/** YAML's `<<: *defaults`. A mapping's own keys win, then the earlier defaults. */
function withMergeKey(entries: Map<string, PackNode>): PackMap {
  const merge = entries.get('<<');
  if (!merge) return entries;
  const sources = (Array.isArray(merge.value) ? merge.value : [merge]).map(({ value }) => value);
  if (!sources.every(isPackMap)) return entries;
  entries.delete('<<');
  return new Map([...sources.reverse().flatMap((source) => [...source]), ...entries]);
}
