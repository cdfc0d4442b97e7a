// The model's components in pixels, for drawing and for picking.
import { bisectLeft } from 'd3';
import { dims, type Feature } from '../../engine/index.js';
import type { Run } from '../samples.js';
import type { Scene } from '../scene.js';
import { fastLinear, type Axis, type Frame } from './frame.js';
import { clipRuns, type Series } from './paths.js';

/** One feature's curve over one segment. */
export interface Shape extends Series {
  readonly feature: Feature;
  readonly panel: Axis;
  /** What it stands on: the continuum for bands and lines. */
  readonly base: Series['y'];
}

/** Wings that rise less than this many pixels are not drawn: they would bury the continuum. */
const LEAST_RISE = 0.5;
const PICK_REACH_X = 4;
const PICK_REACH_Y = 12;

function visibleRange(values: Float64Array, start: number, least: number): Run {
  const isVisible = (value: number): boolean => Math.abs(value) > least;
  const first = values.findIndex(isVisible);
  if (first < 0) return [0, 0];
  const end = values.findLastIndex(isVisible) + 1;
  return [start + Math.max(first - 1, 0), start + Math.min(end + 1, values.length)];
}

export function shapesOf({ table, models }: Scene, frame: Frame): Shape[] {
  const features = new Map(table.features.map((feature) => [feature.name, feature]));
  const least = Math.abs(frame.flux.invert(LEAST_RISE) - frame.flux.invert(0));
  return models.flatMap(({ curves, runs }) => {
    const x = curves.wavelength.map((wavelength) => frame.x(wavelength));
    return curves.components.flatMap(({ name, start, values }): Shape[] => {
      const feature = features.get(name)!;
      const panel = dims(feature) ? frame.transmission : frame.flux;
      if (panel === null) return [];
      const toPixel = fastLinear(panel);
      const shape = { feature, panel, x };
      if (dims(feature)) {
        return [{ ...shape, runs, y: (i) => toPixel(values[i - start]), base: () => toPixel(1) }];
      }
      const floor = feature.wavelength ? curves.continuum : null;
      return [
        {
          ...shape,
          runs: clipRuns(runs, visibleRange(values, start, least)),
          y: (i) => toPixel(values[i - start] + (floor?.[i] ?? 0)),
          base: (i) => toPixel(floor?.[i] ?? 0),
        },
      ];
    });
  });
}

/** How far a point is above or below the curve, and whether it is between curve and base. */
function measure({ x, y, base, runs }: Shape, atX: number, atY: number): [number, boolean] {
  const from = Math.max(bisectLeft(x, atX - PICK_REACH_X) - 1, 0);
  const near = clipRuns(runs, [from, bisectLeft(x, atX + PICK_REACH_X) + 1]);
  let [top, bottom, floor] = [Infinity, -Infinity, -Infinity];
  for (const [start, end] of near) {
    for (let i = start; i < end; i++) {
      [top, bottom] = [Math.min(top, y(i)), Math.max(bottom, y(i))];
      floor = Math.max(floor, base(i));
    }
  }
  return [Math.max(top - atY, atY - bottom, 0), atY >= top && atY <= floor];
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
