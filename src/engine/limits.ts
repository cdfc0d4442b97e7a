// Limits on input, each far above real use. They keep a wrong file from exhausting time or memory.
import { PahlabError } from './errors.js';

const MEGABYTE = 2 ** 20;

export const LIMITS = {
  /** Of a spectrum's file, before and after gzip. */
  fileBytes: 256 * MEGABYTE,
  rows: 5_000_000,
  columns: 1000,
  /** It applies from `gzipFloor` bytes of output, since a small file may be nearly all padding. */
  gzipRatio: 200,
  gzipFloor: 16 * MEGABYTE,
  /** Characters of a pack or of an ECSV header. */
  yamlLength: 2 * MEGABYTE,
  yamlDepth: 20,
  yamlAliases: 1000,
  /** Counted after aliases are expanded. */
  yamlValues: 200_000,
  features: 2000,
} as const;

export function checkLimit(place: string, count: number, limit: number, what: string): void {
  if (count <= limit) return;
  const most = limit.toLocaleString('en-US');
  throw new PahlabError(
    'file',
    `${place}: it has more than ${most} ${what}, which is the limit; give a smaller file.`,
  );
}

export function checkFileSize(name: string, bytes: number): void {
  checkLimit(name, bytes / MEGABYTE, LIMITS.fileBytes / MEGABYTE, 'MB');
}

/** A YAML parser recurses, so brackets and indents are measured before it sees them. */
export function isTooDeep(yaml: string): boolean {
  let depth = 0;
  for (const [token] of yaml.matchAll(/"(?:[^"\\\n]|\\.){0,999}"|[[\]{}]/g)) {
    if ('[{'.includes(token)) depth++;
    else if (']}'.includes(token)) depth = Math.max(depth - 1, 0);
    if (depth > 10 * LIMITS.yamlDepth) return true;
  }
  return /^[ ?-]{400}\S*\s*\S/m.test(yaml);
}
