// A table of numbers as ECSV.
import { cellNumber, ecsvFile, quoteCell, yamlNumber, yamlText } from './ecsv-text.js';

export interface DataColumn {
  readonly name: string;
  /** As astropy parses it. */
  readonly unit?: string;
  /** Whole numbers when in an Int32Array. */
  readonly values: Float64Array | Int32Array;
}

export interface DataTable {
  /** All of one length. */
  readonly columns: readonly DataColumn[];
  /** Keys are lower-case words of up to 8 letters and digits, as FITS needs. */
  readonly meta: Readonly<Record<string, string | number>>;
}

/** The columns' names as `clean` makes them fit a format, told apart even without case. */
export function distinctNames({ columns }: DataTable, clean: (name: string) => string): string[] {
  const taken = new Set<string>();
  return columns.map((column) => {
    const stem = clean(column.name).trim() || 'column';
    let name = stem;
    for (let n = 2; taken.has(name.toLowerCase()); n++) name = `${stem}_${n}`;
    taken.add(name.toLowerCase());
    return name;
  });
}

export function writeEcsv(table: DataTable): string {
  const { columns, meta } = table;
  const names = distinctNames(table, (name) => name.replace(/[\p{Cc}\p{Cs}\u2028\u2029]/gu, '_'));
  const header = [
    'datatype:',
    ...columns.map(({ unit, values }, j) => {
      const type = values instanceof Int32Array ? 'int32' : 'float64';
      return `- {name: ${yamlText(names[j])}, ${unit ? `unit: ${yamlText(unit)}, ` : ''}datatype: ${type}}`;
    }),
    'meta: !!omap',
    ...Object.entries(meta).map(
      ([key, value]) =>
        `- {${key}: ${typeof value === 'string' ? yamlText(value) : yamlNumber(value)}}`,
    ),
  ];
  const rows = Array.from(columns[0].values as Float64Array, (_, i) =>
    columns
      .map(({ values }) => (values instanceof Int32Array ? values[i] : cellNumber(values[i])))
      .join(' '),
  );
  return ecsvFile(header, names.map(quoteCell), rows);
}
