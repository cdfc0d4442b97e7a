import { fixed, type Parameter } from '../features/parameter.js';
import { resolvingPower, type InstrumentSegment } from './segment.js';

/**
 * An unresolved line's rest-frame FWHM, from the segments that cover it or else the nearest.
 * Where they differ in R it is free between their extremes, and starts from the mean R.
 */
export function lineWidth(
  segments: readonly InstrumentSegment[],
  restCentre: number,
  redshift: number,
): Parameter {
  const observed = restCentre * (1 + redshift);
  const distances = segments.map(({ min, max }) => Math.max(min - observed, observed - max, 0));
  const least = Math.min(...distances);
  const powers = segments
    .filter((_, i) => distances[i] === least)
    .map((segment) => resolvingPower(segment, observed));
  const [low, high] = [Math.min(...powers), Math.max(...powers)];
  if (low === high) return fixed(restCentre / low);
  const mean = powers.reduce((sum, power) => sum + power) / powers.length;
  return { val: restCentre / mean, min: restCentre / high, max: restCentre / low };
}
