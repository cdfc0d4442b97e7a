// Rows as tab-separated text for a spreadsheet.
import { isFixed, type Feature, type FeatureTable } from '../../engine/index.js';
import { spreadsheetText } from '../export/spreadsheet.js';
import { PARAMETER_COLUMNS } from './columns.js';
import { Facts, groupOf } from './facts.js';
import { isIdle } from './layout.js';

type Value = string | number | boolean | undefined;
type Field = readonly [header: string, valueOf: (feature: Feature) => Value];

function cellOf(value: Value): string {
  if (typeof value === 'number') return Number.isFinite(value) ? String(value) : '';
  return spreadsheetText(String(value ?? ''), '\t');
}

function fieldsOf(table: FeatureTable): Field[] {
  const header = (name: string, unit?: string): string => (unit ? `${name} (${unit})` : name);
  const columns = PARAMETER_COLUMNS.filter((column) => !isIdle(column, table));
  const facts = new Facts(table);
  return [
    ['name', ({ name }) => name],
    ['group', groupOf],
    ['kind', ({ kind }) => kind],
    ...columns.map(({ id, unit, value }): Field => [header(id, unit?.(table)), value]),
    ['model', ({ model }) => model],
    ['geometry', ({ geometry }) => geometry],
    ['applies_to', ({ appliesTo }) => appliesTo],
    ['status', ({ status }) => status],
    ['note', ({ note }) => note],
    ...columns.flatMap(({ id, unit }): Field[] => [
      [`${id}_fixed`, ({ [id]: parameter }) => parameter && isFixed(parameter)],
      [header(`${id}_min`, unit?.(table)), (feature) => feature[id]?.min],
      [header(`${id}_max`, unit?.(table)), (feature) => feature[id]?.max],
      ...(id === 'tau' || id === 'power'
        ? (['error', 'limit'] as const)
        : (['error'] as const)
      ).map((part): Field => [
        header(`${id}_${part}`, unit?.(table)),
        (feature) => facts.amountOf(feature, id)[part],
      ]),
    ]),
  ];
}

/** Numbers keep every digit. A hidden value and an open bound are empty. */
export function tsvOf(table: FeatureTable, features: readonly Feature[]): string {
  const fields = fieldsOf(table);
  const rows = features.map((feature) => fields.map(([, valueOf]) => cellOf(valueOf(feature))));
  return [fields.map(([header]) => header), ...rows].map((row) => `${row.join('\t')}\n`).join('');
}
