// Rows as tab-separated text for a spreadsheet.
import { isFixed, type Feature, type FeatureTable } from '../../engine/index.js';
import { PARAMETER_COLUMNS, groupOf } from './columns.js';

type Value = string | number | boolean | undefined;
type Field = readonly [header: string, valueOf: (feature: Feature) => Value];

/** What a spreadsheet would take for a formula, a number or a date. */
const NOT_TEXT = /^\s*([=+\-@]|[\d.][\d\s.,:/%e+-]*$)/i;

function cellOf(value: Value): string {
  if (typeof value === 'number') return Number.isFinite(value) ? String(value) : '';
  // Not every spreadsheet honours quotes around a pasted tab or line break.
  const line = String(value ?? '').replace(/[\p{Cc}\u2028\u2029]+/gu, ' ');
  const text = NOT_TEXT.test(line) ? `'${line}` : line;
  return text.includes('"') ? `"${text.replaceAll('"', '""')}"` : text;
}

function fieldsOf(table: FeatureTable): Field[] {
  const header = (name: string, unit?: string): string => (unit ? `${name} (${unit})` : name);
  return [
    ['name', ({ name }) => name],
    ['group', groupOf],
    ['kind', ({ kind }) => kind],
    ...PARAMETER_COLUMNS.map(({ id, unit, value }): Field => [header(id, unit?.(table)), value]),
    ['model', ({ model }) => model],
    ['geometry', ({ geometry }) => geometry],
    ['status', ({ status }) => status],
    ['note', ({ note }) => note],
    ...PARAMETER_COLUMNS.flatMap(({ id, unit }): Field[] => [
      [`${id}_fixed`, ({ [id]: parameter }) => parameter && isFixed(parameter)],
      [header(`${id}_min`, unit?.(table)), (feature) => feature[id]?.min],
      [header(`${id}_max`, unit?.(table)), (feature) => feature[id]?.max],
    ]),
  ];
}

/** Numbers keep every digit. A hidden value and an open bound are empty. */
export function tsvOf(table: FeatureTable, features: readonly Feature[]): string {
  const fields = fieldsOf(table);
  const rows = features.map((feature) => fields.map(([, valueOf]) => cellOf(valueOf(feature))));
  return [fields.map(([header]) => header), ...rows].map((row) => `${row.join('\t')}\n`).join('');
}
