export interface Box {
  readonly lower: Float64Array;
  readonly upper: Float64Array;
}

/** The steps from `x` that stay within the box, and within `reach` if given. */
export function shifted({ lower, upper }: Box, x: Float64Array, reach?: Float64Array): Box {
  return {
    lower: x.map((value, i) => Math.max(lower[i] - value, -(reach?.[i] ?? Infinity))),
    upper: x.map((value, i) => Math.min(upper[i] - value, reach?.[i] ?? Infinity)),
  };
}

/** x + step, where a step that reaches a bound lands exactly on it. */
export function moved(x: Float64Array, step: Float64Array, { lower, upper }: Box): Float64Array {
  return x.map((value, i) => {
    if (step[i] <= lower[i] - value) return lower[i];
    return step[i] >= upper[i] - value ? upper[i] : value + step[i];
  });
}
