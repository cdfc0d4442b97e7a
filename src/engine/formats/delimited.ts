// Plain tables: CSV and its relatives, or bare columns of numbers.
import { PahlabError } from '../errors.js';
import { readHeader } from './delimited-header.js';
import { detectLayout, findBlock } from './delimited-rows.js';
import type { Column, Format, RawTable, Source } from './raw-table.js';
import { columnNumbers, cutShortWarnings, DECIMAL_COMMA, type TextRow } from './text.js';

/** Markup and journal tables have rows of numbers too, but only their own readers get them right. */
const OTHER_FORMAT = /^\s*(?:<[?!a-z]|\\begin\{|Byte-by-byte Description|#ASDF|[[{]\s*["[{])/i;
const SIGNATURE_LINES = 60;

/** Commas are decimal only in a table with no decimal point, since they may also group thousands. */
function withDecimalPoints(rows: readonly TextRow[]): readonly TextRow[] {
  const has = (pattern: RegExp): boolean =>
    rows.some(({ cells }) => cells.some((cell) => pattern.test(cell)));
  if (has(/^[-+]?\d*\.\d/) || !has(DECIMAL_COMMA)) return rows;
  const convert = (cell: string): string =>
    DECIMAL_COMMA.test(cell) ? cell.replace(',', '.') : cell;
  return rows.map(({ line, cells }) => ({ line, cells: cells.map(convert) }));
}

function read(source: Source): RawTable[] {
  const { name: file } = source;
  const layout = detectLayout(source.lines());
  if (!layout) {
    throw new PahlabError(
      'format',
      `${file}: it is not a spectrum, since it has no columns of numbers.`,
    );
  }
  const block = findBlock(file, source.lines(), layout);
  const { names, units, keywords } = readHeader(block);
  const rows = withDecimalPoints(block.rows);
  const columns = Array.from({ length: block.width }, (_, index): Column => {
    const name = names?.[index] || `col${index}`;
    return {
      name,
      unit: units[index] ?? null,
      numbers: () => columnNumbers(file, rows, index, name),
    };
  });
  const warnings = cutShortWarnings(file, source.lines());
  if (block.footer.length > 0) {
    warnings.push(`${file}: passed over the text below the table, from line ${block.footer[0]}.`);
  }
  return [{ columns, keywords, warnings, isUnnamed: names === null }];
}

export const delimited: Format = {
  name: 'text',
  aliases: ['csv', 'tsv', 'tab', 'ascii', 'basic', 'commented_header', 'no_header'],
  recognises: (source) =>
    source.isText() &&
    !source
      .lines()
      .slice(0, SIGNATURE_LINES)
      .some((line) => OTHER_FORMAT.test(line)),
  read,
};
