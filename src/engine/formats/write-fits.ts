// A table of numbers as a FITS binary table (FITS Standard 4.0, §7.3).
import { strToU8 } from 'fflate';
import { PahlabError } from '../errors.js';
import { distinctNames, type DataTable } from './write-ecsv.js';

const BLOCK = 2880;
const CARD = 80;
const MOST_COLUMNS = 999;
/** What a card holds between its quotes, less room for the `&` that continues a string. */
const LONGEST_TEXT = 66;

type Card = readonly [key: string, value: string | number | boolean];

const ascii = (text: string): string => text.replace(/[^ -~]/gu, '_');
const padded = (length: number): number => BLOCK * Math.ceil(length / BLOCK);

function textCards(key: string, text: string): string[] {
  const parts = [''];
  for (const character of ascii(text)) {
    if (parts[parts.length - 1].length >= LONGEST_TEXT) parts.push('');
    parts[parts.length - 1] += character === "'" ? "''" : character;
  }
  return parts.map((part, i) => {
    const start = i === 0 ? `${key.padEnd(8)}= ` : 'CONTINUE  ';
    return `${start}'${i + 1 < parts.length ? `${part}&` : part.padEnd(8)}'`;
  });
}

function header(cards: readonly Card[]): string {
  const lines = cards.flatMap(([key, value]) => {
    if (typeof value === 'string') return textCards(key, value);
    const text = typeof value === 'boolean' ? (value ? 'T' : 'F') : String(value).toUpperCase();
    return `${key.padEnd(8)}= ${text.padStart(20)}`;
  });
  const text = [...lines, 'END'].map((line) => line.padEnd(CARD)).join('');
  return text.padEnd(padded(text.length));
}

/** The standard recommends only these characters, and FITS tools read brackets as filters. */
function fitsName(name: string): string {
  return name
    .replace(/[^A-Za-z0-9]+/g, '_')
    .replace(/^_|_$/g, '')
    .slice(0, 60);
}

/** FITS writes a unit's scale as a power of ten. */
function fitsUnit(unit: string): string {
  return unit.replace(/^1e\+?(-?\d+)/, (_, power: string) => `10**${Number(power)}`);
}

export function writeFits(table: DataTable): Uint8Array {
  const { columns, meta } = table;
  if (columns.length > MOST_COLUMNS) {
    throw new PahlabError(
      'file',
      `FITS holds ${MOST_COLUMNS} columns, not ${columns.length}; use ECSV.`,
    );
  }
  const names = distinctNames(table, fitsName);
  const rows = columns[0].values.length;
  const rowBytes = columns.reduce((sum, { values }) => sum + values.BYTES_PER_ELEMENT, 0);
  const described = columns.flatMap(({ name, unit, values }, j): Card[] => [
    [`TTYPE${j + 1}`, names[j]],
    [`TCOMM${j + 1}`, name],
    [`TFORM${j + 1}`, values instanceof Int32Array ? 'J' : 'D'],
    ...(unit ? [[`TUNIT${j + 1}`, fitsUnit(unit)] as const] : []),
  ]);
  const primary = header(Object.entries({ SIMPLE: true, BITPIX: 8, NAXIS: 0, EXTEND: true }));
  const shape = { XTENSION: 'BINTABLE', BITPIX: 8, NAXIS: 2, NAXIS1: rowBytes, NAXIS2: rows };
  const extension = header([
    ...Object.entries({ ...shape, PCOUNT: 0, GCOUNT: 1, TFIELDS: columns.length }),
    ...described,
    ...Object.entries(meta).map(([key, value]): Card => [key.toUpperCase(), value]),
  ]);

  const headers = strToU8(primary + extension, true);
  const bytes = new Uint8Array(headers.length + padded(rows * rowBytes));
  bytes.set(headers);
  const view = new DataView(bytes.buffer);
  for (let i = 0, at = headers.length; i < rows; i++) {
    for (const { values } of columns) {
      if (values instanceof Int32Array) view.setInt32(at, values[i]);
      else view.setFloat64(at, values[i]);
      at += values.BYTES_PER_ELEMENT;
    }
  }
  return bytes;
}
