// The factors that a joint fit found for its segments: a segment's flux is its scale times the model.
import { PahlabError } from '../errors.js';
import type { Segment } from './spectrum.js';

/** A segment is known again by its wavelengths, which masks and units leave alone. */
export interface SegmentScale {
  readonly label: string;
  /** Observed µm. */
  readonly first: number;
  readonly last: number;
  readonly scale: number;
}

export function segmentScale({ wavelength, label }: Segment, scale: number): SegmentScale {
  let [first, last] = [Infinity, 0];
  for (const value of wavelength) {
    if (value > 0 && value < first) first = value;
    if (value > last && value < Infinity) last = value;
  }
  return { label, first, last, scale };
}

function isSameRange(a: SegmentScale, b: SegmentScale): boolean {
  const isClose = (x: number, y: number): boolean => x === y || Math.abs(x / y - 1) < 1e-9;
  return isClose(a.first, b.first) && isClose(a.last, b.last);
}

/** Each segment's scale; 1 for one that was not in the fit. */
export function scalesFor(fitted: readonly SegmentScale[], segments: readonly Segment[]): number[] {
  if (fitted.length === 0) return segments.map(() => 1);
  const given = segments.map((segment) => segmentScale(segment, 1));
  if (given.length === fitted.length && given.every((one, s) => isSameRange(one, fitted[s]))) {
    return fitted.map(({ scale }) => scale);
  }
  return given.map((one) => {
    const matches = fitted.filter((other) => isSameRange(one, other));
    if (matches.length <= 1) return matches[0]?.scale ?? 1;
    throw new PahlabError(
      'spectrum',
      'Several scaled segments have these wavelengths; give all the segments, in the order of the fit.',
    );
  });
}
