// Powers and equivalent widths of features, groups and sums, and their ratios, with errors.
import { PahlabError, quote, suggest } from '../errors.js';
import { checkTable } from '../features/check.js';
import { NO_GROUP, type Feature, type FeatureTable } from '../features/table.js';
import { powerUnitOf } from '../spectrum/units.js';
import { Memo } from './memo.js';
import { combined, Meter, MISSING } from './meter.js';
import {
  QUANTITIES,
  type Amount,
  type Measured,
  type MeasuredRatio,
  type MeasureOptions,
  type Measurements,
  type Quantity,
  type RatioRequest,
} from './types.js';

function leftOutNote(members: readonly Feature[]): string {
  const absent = members.filter(({ status }) => status !== 'active');
  return absent.length > 0
    ? `without ${absent.map(({ name, status }) => `${name} (${status})`).join(', ')}`
    : '';
}

function ratioOf(
  meter: Meter,
  { numerator, denominator, quantity: given }: RatioRequest,
): MeasuredRatio {
  const quantity = given ?? 'power';
  if (!QUANTITIES.includes(quantity)) {
    throw new PahlabError(
      'option',
      `Unknown quantity ${quote(quantity)}; ${suggest(String(quantity), QUANTITIES)}`,
    );
  }
  const sides = [numerator, denominator].map((words) => meter.membersOf(words));
  const [top, bottom] = sides.map((members) => meter.sum(members, quantity));
  const label = (words: string | readonly string[]): string =>
    [words].flat().length > 1 ? `(${[words].flat().join(' + ')})` : String(words);
  const value = top.value / bottom.value;
  const slopes = combined([
    [1 / bottom.value, top],
    [-value / bottom.value, bottom],
  ]);
  const ratio = Number.isFinite(value)
    ? { value, limit: top.limit / bottom.value, slopes }
    : MISSING;
  const note = [bottom.value === 0 && 'the denominator is 0', leftOutNote(sides.flat())]
    .filter(Boolean)
    .join('; ');
  return {
    name: `${label(numerator)} / ${label(denominator)}`,
    quantity,
    ...meter.amount(ratio),
    note,
  };
}

/** `measure`, for a table that has been checked. A `memo` serves the refits of one table. */
export function measureChecked(
  table: FeatureTable,
  options?: MeasureOptions | null,
  memo = new Memo(),
): Measurements {
  const meter = new Meter(table, memo);
  const rowOf = (
    name: string,
    kind: Measured['kind'],
    members: readonly Feature[],
    note = leftOutNote(members),
  ): Measured => {
    const amountOf = (quantity: Quantity): Amount =>
      meter.amount(
        options?.quantities?.includes(quantity) === false ? MISSING : meter.sum(members, quantity),
      );
    return {
      name,
      kind,
      power: amountOf('power'),
      attenuated_power: amountOf('attenuated_power'),
      ew: amountOf('ew'),
      note,
    };
  };
  const features = options?.onlyRequested ? [] : table.features.filter(({ power }) => power);
  const groups = [...new Set(features.map(({ group }) => group))].filter(
    (group) => group !== NO_GROUP,
  );
  return {
    rows: [
      ...features.map((one) => rowOf(one.name, one.kind as 'line', [one], one.note)),
      ...groups.map((name) =>
        rowOf(
          name,
          'group',
          features.filter(({ group }) => group === name),
        ),
      ),
      ...(options?.sums ?? []).map(({ name, members }) =>
        rowOf(name, 'sum', meter.membersOf(members)),
      ),
    ],
    ratios: (options?.ratios ?? []).map((request) => ratioOf(meter, request)),
    powerUnit: powerUnitOf(table.fluxUnit),
  };
}

/** Without a fit, there are values but no errors or limits. */
export function measure(table: FeatureTable, options?: MeasureOptions | null): Measurements {
  return measureChecked(checkTable(table), options);
}
