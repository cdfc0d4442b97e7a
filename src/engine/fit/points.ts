import { ascendingOrder, firstAtLeast } from '../numerics/columns.js';

/** A point's residual is target − weight · F, for the rest-frame model F in the family's unit. */
export interface Points {
  /** Rest frame, ascending. */
  readonly wavelength: Float64Array;
  readonly weight: Float64Array;
  readonly target: Float64Array;
  /** Each point's position among the spectrum's segments. */
  readonly segment: Uint16Array;
  /** The part of χ² that no model can change, when these points stand for more. */
  readonly remainder: number;
}

export function emptyPoints(count: number): Points {
  const [wavelength, weight, target] = [0, 1, 2].map(() => new Float64Array(count));
  return { wavelength, weight, target, segment: new Uint16Array(count), remainder: 0 };
}

export function copyPoint(from: Points, i: number, to: Points, j: number): void {
  to.wavelength[j] = from.wavelength[i];
  to.weight[j] = from.weight[i];
  to.target[j] = from.target[i];
  to.segment[j] = from.segment[i];
}

/** The first `count` points, by wavelength. They may share memory with those given. */
export function sortedPoints(points: Points, count: number): Points {
  const [wavelength, weight, target] = [points.wavelength, points.weight, points.target].map(
    (values) => values.subarray(0, count),
  );
  const order = ascendingOrder(wavelength);
  if (!order)
    return { ...points, wavelength, weight, target, segment: points.segment.subarray(0, count) };
  const sorted = emptyPoints(count);
  for (let i = 0; i < count; i++) copyPoint(points, order[i], sorted, i);
  return { ...sorted, remainder: points.remainder };
}

/** The rest-frame flux from `low` to `high`. Overlapping segments seldom agree, so only the one at `centre` is read. */
export function fluxAround(
  { wavelength, weight, target, segment }: Points,
  centre: number,
  low: number,
  high: number,
): { at: number[]; flux: number[] } {
  const chosen = segment[Math.min(firstAtLeast(wavelength, centre), segment.length - 1)];
  const [at, flux]: number[][] = [[], []];
  const end = firstAtLeast(wavelength, high);
  for (let i = firstAtLeast(wavelength, low); i < end; i++) {
    if (segment[i] !== chosen) continue;
    at.push(wavelength[i]);
    flux.push(target[i] / weight[i]);
  }
  return { at, flux };
}
