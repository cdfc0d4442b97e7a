// Measurements as ECSV and CSV, with every digit.
import {
  cellNumber,
  ecsvFile,
  escapeText,
  FRAGILE,
  quoteCell,
  yamlNumber,
  yamlText,
} from '../../engine/formats/ecsv-text.js';
import { QUANTITIES } from '../../engine/index.js';
import type { Reading, Report, ReportRow } from '../measurements/report.js';
import { spreadsheetText } from './spreadsheet.js';

interface Column {
  readonly name: string;
  readonly unit?: string;
  readonly isText?: boolean;
  /** What is missing is NaN or undefined. */
  cell(row: ReportRow): string | number | undefined;
}

const PARTS = ['value', 'error', 'limit'] as const;
const PERCENTILES = ['low', 'median', 'high'] as const;

function columnsOf({ table, rows, units }: Report): Column[] {
  const numbers = (
    stem: string,
    unit: string | undefined,
    of: (row: ReportRow) => Reading | undefined,
  ): Column[] => [
    ...PARTS.map((part): Column => ({
      name: part === 'value' ? stem : `${stem}_${part}`,
      unit,
      cell: (row) => of(row)?.[part],
    })),
    ...(table.fit?.monteCarlo ? PERCENTILES : []).map((part): Column => ({
      name: `${stem}_mc_${part}`,
      unit,
      cell: (row) => of(row)?.scatter?.[part],
    })),
  ];
  const isRatio = ({ kind }: ReportRow): boolean => kind === 'ratio';
  const ratios: Column[] = [
    ...numbers('ratio', undefined, (row) =>
      isRatio(row) ? Object.values(row.readings)[0] : undefined,
    ),
    {
      name: 'ratio_of',
      isText: true,
      cell: (row) => (isRatio(row) ? Object.keys(row.readings)[0] : ''),
    },
  ];
  return [
    { name: 'name', isText: true, cell: ({ name }) => name },
    { name: 'kind', isText: true, cell: ({ kind }) => kind },
    ...QUANTITIES.flatMap((key) =>
      numbers(key, units[key], (row) => (isRatio(row) ? undefined : row.readings[key])),
    ),
    ...(rows.some(isRatio) ? ratios : []),
    { name: 'note', isText: true, cell: ({ note }) => note },
  ];
}

function cellsOf(
  row: ReportRow,
  columns: readonly Column[],
  number: (value: number) => string,
  text: (value: string) => string,
): string[] {
  return columns.map(({ cell }) => {
    const value = cell(row) ?? NaN;
    if (typeof value === 'string') return text(value);
    return Number.isNaN(value) ? text('') : number(value);
  });
}

export function measurementsEcsv(report: Report): string {
  const columns = columnsOf(report);
  const { fit, redshift, settings } = report.table;
  const header = [
    'datatype:',
    ...columns.map(
      ({ name, unit, isText }) =>
        `- {name: ${name}, ${unit ? `unit: ${yamlText(unit)}, ` : ''}datatype: ${isText ? 'string' : 'float64'}}`,
    ),
    'meta: !!omap',
    `- {redshift: ${yamlNumber(redshift)}}`,
    `- {error_floor: ${yamlNumber(settings.errorFloor)}}`,
    ...(fit
      ? [
          `- {chi2: ${yamlNumber(fit.chi2)}}`,
          `- {dof: ${fit.dof}}`,
          `- {error_scale: ${yamlNumber(fit.errorScale)}}`,
        ]
      : []),
    ...(fit?.monteCarlo
      ? [`- {samples: ${fit.monteCarlo.samples}}`, `- {seed: ${fit.monteCarlo.seed}}`]
      : []),
  ];
  const text = (value: string): string =>
    quoteCell(FRAGILE.test(value) ? escapeText(value) : value);
  const rows = report.rows.map((row) => cellsOf(row, columns, cellNumber, text).join(' '));
  return ecsvFile(
    header,
    columns.map(({ name }) => name),
    rows,
  );
}

export function measurementsCsv(report: Report): string {
  const columns = columnsOf(report);
  const text = (value: string): string => spreadsheetText(value, ',');
  const header = columns.map(({ name, unit }) => (unit ? `${name} (${unit})` : name));
  const rows = report.rows.map((row) => cellsOf(row, columns, String, text));
  return [header, ...rows].map((cells) => `${cells.join(',')}\n`).join('');
}
