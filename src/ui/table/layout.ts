// Which columns show, and which have room for errors. No new value changes either.
import { isFixed, OPTIONAL_PARAMETERS, type FeatureTable } from '../../engine/index.js';
import { COLUMNS, isParameterColumn, type Column } from './columns.js';

export type Room = 'hidden' | 'plain' | 'wide';

/** Whether it shows only on request, because every row has it at a fixed 0. */
export function isIdle(column: Column, { features, ties }: FeatureTable): boolean {
  if (!isParameterColumn(column) || !OPTIONAL_PARAMETERS.includes(column.id)) return false;
  const isUsed = features.some(({ [column.id]: one }) => one && (one.val !== 0 || !isFixed(one)));
  return !isUsed && !ties.some(({ key }) => key === column.id);
}

/** Follows `COLUMNS`. */
export function layoutOf(table: FeatureTable, showsAll: boolean): Room[] {
  return COLUMNS.map((column) => {
    if (!showsAll && isIdle(column, table)) return 'hidden';
    const isTied = table.ties.some(({ key, to }) => to !== null && key === column.id);
    return isTied || table.features.some((one) => column.needsAside?.(one)) ? 'wide' : 'plain';
  });
}
