// Measurements with their Monte Carlo percentiles, for the panel and the exported files.
import {
  QUANTITIES,
  type Amount,
  type FeatureTable,
  type Measured,
  type Measurements,
  type Quantity,
  type Scatter,
} from '../../engine/index.js';

export interface Reading extends Amount {
  readonly scatter?: Scatter;
}

export interface ReportRow {
  readonly name: string;
  readonly kind: Measured['kind'] | 'ratio';
  readonly note: string;
  /** A ratio has only the quantity that it compares. */
  readonly readings: Partial<Record<Quantity, Reading>>;
}

export interface Report {
  readonly table: FeatureTable;
  /** Features, groups, sums, then ratios. */
  readonly rows: readonly ReportRow[];
  /** As astropy writes them. */
  readonly units: Record<Quantity, string>;
}

export const QUANTITY_LABELS: Record<Quantity, string> = {
  power: 'Power',
  attenuated_power: 'Attenuated power',
  ew: 'Equivalent width',
};

export function reportOf(table: FeatureTable, { rows, ratios, powerUnit }: Measurements): Report {
  const scatters = new Map(
    table.fit?.monteCarlo?.rows.map((row) => [`${row.quantity} ${row.name}`, row]),
  );
  const measured = rows.map(({ name, kind, note, ...amounts }): ReportRow => {
    const readings = QUANTITIES.map((key) => [
      key,
      { ...amounts[key], scatter: scatters.get(`${key} ${name}`) },
    ]);
    return { name, kind, note, readings: Object.fromEntries(readings) };
  });
  const compared = ratios.map(({ name, quantity, note, ...amount }): ReportRow => {
    const scatter = scatters.get(`${quantity === 'power' ? '' : `${quantity}_`}ratio ${name}`);
    return { name, kind: 'ratio', note, readings: { [quantity]: { ...amount, scatter } } };
  });
  const units = { power: powerUnit, attenuated_power: powerUnit, ew: 'um' };
  return { table, rows: [...measured, ...compared], units };
}

/** What the errors stand for. */
export function describeErrors({ fit, settings }: FeatureTable): string {
  if (!fit) return 'These values are not fitted, and so have no errors.';
  const remarks = [
    settings.errorFloor > 0 &&
      `with an error floor of ${Number((100 * settings.errorFloor).toPrecision(6))}%`,
    fit.errorScale !== 1 && `scaled by ${fit.errorScale.toPrecision(3)}`,
  ].filter(Boolean);
  const formal = `Errors are 1σ${remarks.map((remark) => `, ${remark}`).join('')}; limits are 3σ.`;
  if (!fit.monteCarlo) return formal;
  const { samples, seed, unconverged } = fit.monteCarlo;
  const failed = unconverged > 0 ? `, ${unconverged} unconverged` : '';
  return `${formal} In brackets: from the value to the 16th and 84th percentiles of ${samples} refits (seed ${seed}${failed}).`;
}
