// Astropy's ECSV: a YAML header in comments, a line of names, then delimited rows.
import { parseDocument } from 'yaml';
import { quote } from '../errors.js';
import { checkLimit, isTooDeep, LIMITS } from '../limits.js';
import { COPY_AGAIN, fileError, type Format, type RawTable, type Source } from './raw-table.js';
import {
  columnNumbers,
  cutShortWarnings,
  startsWithFailedFormula,
  wrongCellCount,
} from './text.js';
import type { TextRow } from './text.js';

export interface Ecsv {
  readonly columns: readonly { readonly name: string; readonly unit: string | null }[];
  /**
   * Maps, arrays and strings. Scalars stay text, because astropy's YAML library and ours disagree
   * on which of them (`1e3`, `y`) are numbers or booleans.
   */
  readonly meta: ReadonlyMap<unknown, unknown>;
  readonly rows: readonly TextRow[];
}

const SIGNATURE = /^\s*#\s*%ECSV\b/;
const isSkipped = (line: string): boolean =>
  /^\s*(?:$|#)/.test(line) && !startsWithFailedFormula(line);

/** A YAML mapping, plain or ordered (a list of pairs); empty for anything else. */
function asMap(value: unknown): ReadonlyMap<unknown, unknown> {
  const parts: unknown[] = Array.isArray(value) ? value : [value];
  return new Map(parts.flatMap((part) => (part instanceof Map ? [...part] : [])));
}

/** The value below a path of keys in nested mappings. */
export function lookUp(value: unknown, ...path: string[]): unknown {
  return path.reduce((parent, key) => asMap(parent).get(key), value);
}

/** The text of a scalar; null when it is absent, YAML's null or no scalar. */
export function asText(value: unknown): string | null {
  return typeof value === 'string' && !/^(?:|null|~)$/.test(value) ? value : null;
}

function parseHeader(file: string, lines: readonly string[]): unknown {
  const yaml = lines
    .filter((line) => /^\s*#(?!#)/.test(line) && !SIGNATURE.test(line))
    .map((line) => line.replace(/^\s*# ?/, ''))
    .join('\n');
  // A covariance or a curve is one long text of numbers, which costs the parser little.
  const structure = yaml.replace(/(?:\s{1,40}[-+\d.e]{3,25}){8}/g, '');
  checkLimit(file, structure.length, LIMITS.yamlLength, 'characters in its header');
  try {
    if (isTooDeep(yaml)) throw new Error('nested too deep');
    const options = { schema: 'failsafe', uniqueKeys: false, prettyErrors: false };
    const document = parseDocument(yaml, options);
    if (document.errors.length > 0) throw document.errors[0];
    return document.toJS({ mapAsMap: true, maxAliasCount: LIMITS.yamlAliases });
  } catch (error) {
    const cause = quote((error as Error).message);
    throw fileError(file, `the ECSV header is not valid YAML (${cause}); ${COPY_AGAIN}`);
  }
}

function splitRows(
  file: string,
  lines: readonly string[],
  start: number,
  delimiter: string,
): TextRow[] {
  const isSpaced = delimiter === ' ';
  const plainCell = isSpaced ? /\S*/y : /[^,]*/y;
  const blanks = /\s*/y;
  const rows: TextRow[] = [];
  for (let i = start; i < lines.length; i++) {
    if (isSkipped(lines[i])) continue;
    const line = i + 1;
    if (isSpaced && !lines[i].includes('"')) {
      rows.push({ line, cells: lines[i].trim().split(/\s+/) });
      continue;
    }
    const cells: string[] = [];
    let at = 0;
    const take = (pattern: RegExp): string => {
      pattern.lastIndex = at;
      const text = pattern.exec(lines[i])?.[0] ?? '';
      at += text.length;
      return text;
    };
    /** From an opening quote to its closing one, which may be lines later. */
    const takeQuoted = (): string => {
      let text = '';
      for (at++; i < lines.length;) {
        const close = lines[i].indexOf('"', at);
        if (close < 0) {
          text += `${lines[i++].slice(at)}\n`;
          at = 0;
          continue;
        }
        text += lines[i].slice(at, close);
        at = close + 1;
        if (lines[i][at] !== '"') return text;
        text += lines[i][at++];
      }
      throw fileError(`${file}, line ${line}`, `a quote is never closed; ${COPY_AGAIN}`);
    };
    take(blanks);
    do {
      if (!isSpaced) take(blanks);
      const quoted = lines[i][at] === '"' ? takeQuoted() : '';
      cells.push(quoted + take(plainCell).trim());
      take(blanks);
    } while (isSpaced ? at < lines[i].length : lines[i][at++] === delimiter);
    rows.push({ line, cells });
  }
  return rows;
}

export function parseEcsv(file: string, lines: readonly string[]): Ecsv {
  const start = lines.findIndex((line) => SIGNATURE.test(line));
  if (start < 0) throw fileError(file, "it has no '# %ECSV' line; give an ECSV file");
  const end = lines.findIndex((line, i) => i > start && !isSkipped(line));
  if (end < 0) throw fileError(file, `the ECSV header has no table after it; ${COPY_AGAIN}`);
  const header = parseHeader(file, lines.slice(start, end));
  const datatype = lookUp(header, 'datatype');
  const columns = (Array.isArray(datatype) ? datatype : []).map((entry: unknown) => {
    const name = lookUp(entry, 'name');
    return { name: typeof name === 'string' ? name : '', unit: asText(lookUp(entry, 'unit')) };
  });
  const delimiter = lookUp(header, 'delimiter') ?? ' ';
  if (delimiter !== ' ' && delimiter !== ',') {
    throw fileError(file, "the header's delimiter is not one that ECSV allows; use ' ' or ','");
  }

  const [names, ...rows] = splitRows(file, lines, end, delimiter);
  const misnamed = columns.findIndex(({ name }, i) => name !== (names.cells[i] ?? name));
  if (misnamed >= 0) {
    const [found, wanted] = [names.cells[misnamed], columns[misnamed].name].map(quote);
    const problem = `the column ${found} is called ${wanted} in the header`;
    throw fileError(`${file}, line ${names.line}`, `${problem}; make the names agree`);
  }
  const ragged = [names, ...rows].find(({ cells }) => cells.length !== columns.length);
  if (ragged) wrongCellCount(file, ragged, columns.length);
  return { columns, meta: asMap(lookUp(header, 'meta')), rows };
}

function read(source: Source): RawTable[] {
  const { columns, meta, rows } = parseEcsv(source.name, source.lines());
  const keywords = new Map<string, string>();
  // Astropy keeps an IPAC file's keywords, and specutils a FITS header, one level down.
  for (const [key, given] of [
    ...asMap(meta.get('header')),
    ...asMap(meta.get('keywords')),
    ...meta,
  ]) {
    const value = lookUp(given, 'value') ?? given;
    const texts = [value].flat().filter((item) => typeof item === 'string');
    if (typeof key === 'string' && texts.length > 0)
      keywords.set(key.toUpperCase(), texts.join(', '));
  }
  const withNumbers = columns.map((column, index) => ({
    ...column,
    numbers: () => columnNumbers(source.name, rows, index, column.name),
  }));
  const warnings = cutShortWarnings(source.name, source.lines());
  return [{ columns: withNumbers, keywords, warnings }];
}

export const ecsv: Format = {
  name: 'ecsv',
  recognises: (source) => source.lines().some((line) => SIGNATURE.test(line)),
  read,
};
