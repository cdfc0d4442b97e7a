// Traces as SVG paths, with min/max decimation: a pixel column keeps its first, lowest, highest
// and last point, so the picture is that of the full trace (M4; Jugel et al. 2014).
import { bisectLeft, bisectRight } from 'd3';
import { clipRuns, type Run } from '../samples.js';
import { toPixelOf, type Axis } from './frame.js';
import type { Trace } from './plot.js';

export interface Point {
  readonly x: number;
  readonly y: number;
  /** Into the trace's wavelengths. */
  readonly index: number;
}

/**
 * The indices at which the columns in view begin, and at which the last ends. The nearest point
 * beyond each side has a column too, so that lines reach the edge.
 */
export function columnsOf(wavelength: Float64Array, x: Axis, pixels = 1): number[] {
  const [[low, high], toX] = [x.domain(), toPixelOf(x)];
  const [first, end] = [bisectLeft(wavelength, low), bisectRight(wavelength, high)];
  const edges = first > 0 ? [first - 1, first] : [first];
  for (let i = first; i < end; edges.push(i)) {
    const limit = x.invert((Math.floor(toX(wavelength[i]) / pixels) + 1) * pixels);
    do i++;
    while (i < end && wavelength[i] < limit);
  }
  return end < wavelength.length ? [...edges, end + 1] : edges;
}

function runsIn({ runs }: Trace, columns: readonly number[]): Run[] {
  return clipRuns(runs, [columns[0], columns[columns.length - 1]]);
}

function forColumns(
  columns: readonly number[],
  [start, end]: Run,
  visit: (first: number, next: number) => void,
): void {
  for (let first = start, k = bisectRight(columns, start); first < end; first = columns[k++]) {
    visit(first, Math.min(columns[k], end));
  }
}

/** The points to draw, for each run in view. */
export function thin(
  trace: Trace,
  columns: readonly number[],
  toX: (wavelength: number) => number,
  toY: (value: number) => number,
): Point[][] {
  const { wavelength, values, start } = trace;
  return runsIn(trace, columns).map((run) => {
    const points: Point[] = [];
    let last = -1;
    const keep = (index: number): void => {
      if (index === last) return;
      points.push({ x: toX(wavelength[index]), y: toY(values[index - start]), index });
      last = index;
    };
    forColumns(columns, run, (first, next) => {
      let lowest = first - start;
      let highest = lowest;
      for (let i = lowest + 1; i < next - start; i++) {
        if (values[i] < values[lowest]) lowest = i;
        else if (values[i] > values[highest]) highest = i;
      }
      keep(first);
      keep(start + Math.min(lowest, highest));
      keep(start + Math.max(lowest, highest));
      keep(next - 1);
    });
    return points;
  });
}

/** Renderers drop a path that strays too far. */
const FARTHEST = 1e6;
const pixel = (value: number): number =>
  Math.round(Math.min(Math.max(value, -FARTHEST), FARTHEST) * 10) / 10;

function join(points: readonly Point[], separator: string): string {
  return points.map(({ x, y }) => `${pixel(x)},${pixel(y)}`).join(separator);
}

/** One line for each run. With round caps, a lone point shows as a dot. */
export function linePath(runs: readonly Point[][]): string {
  return runs.map((run) => `M${join(run, 'L')}h0`).join('');
}

/** Needs round caps. */
export function dotsPath(runs: readonly Point[][]): string {
  return runs.map((run) => `M${join(run, 'h0M')}h0`).join('');
}

export function areaPath(runs: readonly Point[][], baseOf: (point: Point) => number): string {
  const under = (run: Point[]): Point[] => run.map((point) => ({ ...point, y: baseOf(point) }));
  return runs.map((run) => `M${join([...run, ...under(run).reverse()], 'L')}Z`).join('');
}

/** Error bars; those in one column merge. */
export function barsPath(
  trace: Trace,
  sigma: Float64Array,
  columns: readonly number[],
  toX: (wavelength: number) => number,
  toY: (value: number) => number,
): string {
  const { wavelength, values } = trace;
  let path = '';
  for (const run of runsIn(trace, columns)) {
    forColumns(columns, run, (first, next) => {
      let [low, high] = [Infinity, -Infinity];
      for (let i = first; i < next; i++) {
        low = Math.min(low, values[i] - sigma[i]);
        high = Math.max(high, values[i] + sigma[i]);
      }
      path += `M${pixel(toX(wavelength[first]))},${pixel(toY(low))}V${pixel(toY(high))}`;
    });
  }
  return path;
}
