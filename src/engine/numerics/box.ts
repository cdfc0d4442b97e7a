export interface Box {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

/** Σ factor · x[index] + offset is 0, or for an inequality, 0 or more. */
export interface Constraint {
  readonly terms: readonly (readonly [index: number, factor: number])[];
  readonly offset: number;
  readonly isEquality: boolean;
}

export interface Region extends Box {
  readonly constraints?: readonly Constraint[];
}

export function boxOf(ranges: readonly (readonly number[])[]): Box {
  return {
    lower: new Float64Array(ranges.map(([low]) => low)),
    upper: new Float64Array(ranges.map(([, high]) => high)),
  };
}

export function valueOfConstraint({ terms, offset }: Constraint, x: Float64Array): number {
  return terms.reduce((sum, [j, factor]) => sum + factor * x[j], offset);
}

/** What a constraint's value is small or large against. */
export function sizeOfConstraint({ terms }: Constraint, x: Float64Array): number {
  return terms.reduce((sum, [j, factor]) => sum + Math.abs(factor * x[j]), 0);
}

/** The steps from `x` that stay within the region, and within `reach` if given. */
export function shifted(
  { lower, upper, constraints }: Region,
  x: Float64Array,
  reach?: Float64Array,
): Region {
  return {
    lower: x.map((value, i) => Math.max(lower[i] - value, -(reach?.[i] ?? Infinity))),
    upper: x.map((value, i) => Math.min(upper[i] - value, reach?.[i] ?? Infinity)),
    // `x` is in the region, so what it misses by is rounding, which no step could be asked to mend.
    constraints: constraints?.map((one) => ({
      ...one,
      offset: one.isEquality ? 0 : Math.max(valueOfConstraint(one, x), 0),
    })),
  };
}

/** x + step, where a step that reaches a bound lands exactly on it. */
export function moved(x: Float64Array, step: Float64Array, { lower, upper }: Box): Float64Array {
  return x.map((value, i) => {
    if (step[i] <= lower[i] - value) return lower[i];
    return step[i] >= upper[i] - value ? upper[i] : value + step[i];
  });
}
