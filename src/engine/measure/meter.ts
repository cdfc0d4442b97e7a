// Works out a quantity for a sum of rows, with the derivatives that carry the covariance into it.
import { PahlabError, quote, suggest } from '../errors.js';
import { covarianceAt, uncertaintyFinder } from '../features/fit-info.js';
import {
  KIND_PARAMETERS,
  parameterOf,
  type Feature,
  type FeatureTable,
} from '../features/table.js';
import { namesAndGroups, rowsNamed } from '../features/ties.js';
import { Memo } from './memo.js';
import { equivalentWidths, transmittedShares, type PerPower } from './per-power.js';
import { type Amount, type Quantity } from './types.js';

/** A value with its derivatives by rows of the covariance. */
interface Linear {
  readonly value: number;
  readonly limit: number;
  readonly slopes: ReadonlyMap<number, number>;
}

export const MISSING: Linear = { value: NaN, limit: NaN, slopes: new Map() };

export function combined(
  parts: readonly (readonly [factor: number, part: Linear])[],
): Map<number, number> {
  const slopes = new Map<number, number>();
  for (const [factor, part] of parts) {
    for (const [row, slope] of part.slopes)
      slopes.set(row, (slopes.get(row) ?? 0) + factor * slope);
  }
  return slopes;
}

export class Meter {
  private readonly find;
  private readonly perPower: Record<Quantity, (feature: Feature) => PerPower>;
  private readonly known = {
    power: new Map<Feature, Linear>(),
    attenuated_power: new Map<Feature, Linear>(),
    ew: new Map<Feature, Linear>(),
  };

  constructor(
    private readonly table: FeatureTable,
    memo: Memo,
  ) {
    this.perPower = {
      power: () => () => 1,
      attenuated_power: transmittedShares(table, memo),
      ew: equivalentWidths(table, memo),
    };
    this.find = uncertaintyFinder(table.fit);
  }

  /** The bands and lines that names of features and groups stand for, each once. */
  membersOf(words: string | readonly string[]): Feature[] {
    const { features } = this.table;
    const members = [words].flat().flatMap((word) => {
      const rows = rowsNamed(features, word).map((row) => features[row]);
      if (rows.some(({ power }) => power)) return rows.filter(({ power }) => power);
      const problem =
        rows.length > 0
          ? `${quote(word)} has no power; name bands or lines.`
          : `No feature or group ${quote(word)}; ${suggest(String(word), namesAndGroups(features))}`;
      throw new PahlabError('option', problem);
    });
    if (members.length > 0) return [...new Set(members)];
    throw new PahlabError('option', 'A sum is empty; name at least one feature or group.');
  }

  sum(all: readonly Feature[], quantity: Quantity): Linear {
    const members = all.filter(({ status }) => status === 'active');
    if (members.length === 0) return MISSING;
    const parts = members.map((member) => this.single(member, quantity));
    if (parts.length === 1) return parts[0];
    const total = (of: (part: Linear) => number): number =>
      parts.reduce((sum, part) => sum + of(part), 0);
    return {
      value: total(({ value }) => value),
      limit: total(({ limit }) => limit) * this.jointShare(members),
      slopes: combined(parts.map((part) => [1, part])),
    };
  }

  amount({ value, limit, slopes }: Linear): Amount {
    const { fit } = this.table;
    if (!fit || slopes.size === 0 || limit >= 0) return { value, error: NaN, limit };
    let variance = 0;
    for (const [i, a] of slopes)
      for (const [j, b] of slopes) variance += a * b * covarianceAt(fit.covariance, i, j);
    return { value, error: Number.isNaN(value) ? NaN : Math.sqrt(Math.max(variance, 0)), limit };
  }

  /** Limits add up as if fully correlated, except for a whole group, whose limit the fit knows. */
  private jointShare(members: readonly Feature[]): number {
    const [{ group }] = members;
    const whole = this.table.features.filter(
      (one) => one.group === group && one.power && one.status === 'active',
    );
    const joint = this.find(group, 'power')?.limit;
    if (!joint || members.length !== whole.length || members.some((one) => one.group !== group))
      return 1;
    return (
      joint / members.reduce((sum, { name }) => sum + (this.find(name, 'power')?.limit ?? NaN), 0)
    );
  }

  private single(feature: Feature, quantity: Quantity): Linear {
    const linear =
      this.known[quantity].get(feature) ?? this.evaluate(feature, this.perPower[quantity](feature));
    this.known[quantity].set(feature, linear);
    return linear;
  }

  private evaluate(feature: Feature, perPower: PerPower): Linear {
    const power = parameterOf(feature, 'power').val;
    const slopes = new Map<number, number>();
    const take = (
      { name }: Feature,
      key: (typeof KIND_PARAMETERS)[Feature['kind']][number],
      slope: () => number,
    ): void => {
      const row = this.find(name, key)?.row ?? -1;
      const value = row < 0 ? 0 : slope();
      if (value !== 0) slopes.set(row, (slopes.get(row) ?? 0) + value);
    };
    const hasErrors = this.table.fit !== null && power !== 0;
    const factor = perPower(
      feature,
      hasErrors ? (other, key, slope) => take(other, key, () => power * slope()) : undefined,
    );
    for (const key of hasErrors ? KIND_PARAMETERS[feature.kind] : []) {
      take(feature, key, () => {
        if (key === 'power') return factor;
        const own = parameterOf(feature, key);
        const step =
          1e-6 * (key === 'delta_v' || key === 'asymmetry' ? 1 + Math.abs(own.val) : own.val);
        const [below, above] = [-step, step].map((by) =>
          perPower({ ...feature, [key]: { ...own, val: own.val + by } }),
        );
        return (power * (above - below)) / (2 * step);
      });
    }
    return {
      value: power * factor,
      limit: (this.find(feature.name, 'power')?.limit ?? NaN) * factor,
      slopes,
    };
  }
}
