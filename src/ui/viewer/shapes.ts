// The model's components in pixels, for drawing and for picking.
import { bisectLeft } from 'd3';
import { dims, type Feature } from '../../engine/index.js';
import type { Scene } from '../scene.js';
import { isLog, toPixelOf, type Axis, type Frame } from './frame.js';
import { clipRuns, type Series } from './paths.js';

/** One feature's curve over one segment. */
export interface Shape extends Series {
  readonly feature: Feature;
  readonly panel: Axis;
  /** What it stands on: the continuum for bands and lines. */
  readonly base: Series['y'];
}

/** Wings that rise less than this many pixels are not drawn: they would bury the continuum. */
const LEAST_RISE = 1;
const PICK_REACH_X = 4;
const PICK_REACH_Y = 12;

/** Tells whether `rise` on top of `floor` shows on the axis. */
function visibilityOn(axis: Axis): (rise: number, floor: number) => boolean {
  const [[low], [bottom]] = [axis.domain(), axis.range()];
  const least = axis.invert(bottom - LEAST_RISE) - low;
  if (!isLog(axis)) return (rise) => Math.abs(rise) > least;
  return (rise, floor) => floor + Math.max(rise, 0) >= low && Math.abs(rise) * low > least * floor;
}

export function shapesOf({ table, models }: Scene, frame: Frame): Shape[] {
  const features = new Map(table.features.map((feature) => [feature.name, feature]));
  const shows = visibilityOn(frame.flux);
  return models.flatMap(({ curves, runs }) => {
    const x = curves.wavelength.map(toPixelOf(frame.x));
    return curves.components.flatMap(({ name, start, values }): Shape[] => {
      const feature = features.get(name)!;
      const panel = dims(feature) ? frame.transmission : frame.flux;
      if (panel === null) return [];
      const shape = { feature, panel, x, toPixel: toPixelOf(panel) };
      if (dims(feature)) return [{ ...shape, runs, y: (i) => values[i - start], base: () => 1 }];

      const base = feature.wavelength ? (i: number) => curves.continuum[i] : () => 0;
      const isVisible = (rise: number, k: number): boolean => shows(rise, base(start + k));
      const first = values.findIndex(isVisible);
      if (first < 0) return [];
      const end = Math.min(values.findLastIndex(isVisible) + 2, values.length);
      const visible = clipRuns(runs, [start + Math.max(first - 1, 0), start + end]);
      return [{ ...shape, runs: visible, y: (i) => values[i - start] + base(i), base }];
    });
  });
}

/** How far a point is above or below the curve, and whether it is between curve and base. */
function measure(
  { x, y, base, toPixel, runs }: Shape,
  atX: number,
  atY: number,
): [number, boolean] {
  const from = Math.max(bisectLeft(x, atX - PICK_REACH_X) - 1, 0);
  const near = clipRuns(runs, [from, bisectLeft(x, atX + PICK_REACH_X) + 1]);
  if (near.length === 0) return [Infinity, false];
  let [low, high, floor] = [Infinity, -Infinity, Infinity];
  for (const [start, end] of near) {
    for (let i = start; i < end; i++) {
      [low, high, floor] = [Math.min(low, y(i)), Math.max(high, y(i)), Math.min(floor, base(i))];
    }
  }
  const distance = Math.max(toPixel(high) - atY, atY - toPixel(low), 0);
  return [distance, atY >= toPixel(high) && atY <= toPixel(floor)];
}

/** The feature whose curve is nearest to a point, when the point is close to it or under it. */
export function pick(shapes: readonly Shape[], x: number, y: number): Feature | null {
  let [best, bestDistance]: [Feature | null, number] = [null, Infinity];
  for (const shape of shapes) {
    const [bottom, top] = shape.panel.range();
    if (y < top || y > bottom) continue;
    const [distance, isUnder] = measure(shape, x, y);
    if (distance < bestDistance && (isUnder || distance <= PICK_REACH_Y)) {
      [best, bestDistance] = [shape.feature, distance];
    }
  }
  return best;
}
