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

const turnsCache = new WeakMap<Float64Array, number[]>();

/**
 * The indices of the local minima and maxima. Any stretch has its extremes among those or at its
 * ends, so a smooth curve is thinned without a look at most of its points.
 */
function turnsOf(values: Float64Array): number[] {
  let turns = turnsCache.get(values);
  if (turns) return turns;
  turnsCache.set(values, (turns = []));
  for (let i = 1, isRising = true; i < values.length; i++) {
    if (isRising ? values[i] >= values[i - 1] : values[i] <= values[i - 1]) continue;
    turns.push(i - 1);
    isRising = !isRising;
  }
  return turns;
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
    const turns = turnsOf(values);
    let [last, k] = [-1, bisectLeft(turns, run[0] - start)];
    const keep = (index: number): void => {
      if (index === last) return;
      points.push({ x: toX(wavelength[index]), y: toY(values[index - start]), index });
      last = index;
    };
    forColumns(columns, run, (first, next) => {
      let lowest =
        values[first - start] <= values[next - 1 - start] ? first - start : next - 1 - start;
      let highest = first + next - 1 - 2 * start - lowest;
      for (; k < turns.length && turns[k] < next - start; k++) {
        const i = turns[k];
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

/** In pixels. The step is limited since picking and filling take a curve to be flat within one. */
const [TOLERANCE, LONGEST_STEP] = [0.15, 8];

/** Drops points that lie on the line between those kept: stroking them is what takes the time. */
export function simplify(run: readonly Point[]): Point[] {
  const kept = run.slice(0, 1);
  // The slopes from the last point kept that pass near all the points since.
  let [least, most] = [-Infinity, Infinity];
  for (let i = 1; i < run.length - 1; i++) {
    const from = kept[kept.length - 1];
    const point = run[i];
    const next = run[i + 1];
    least = Math.max(least, (point.y - TOLERANCE - from.y) / (point.x - from.x));
    most = Math.min(most, (point.y + TOLERANCE - from.y) / (point.x - from.x));
    const slope = (next.y - from.y) / (next.x - from.x);
    const isBetween = from.x < point.x && point.x < next.x && next.x - from.x <= LONGEST_STEP;
    if (isBetween && least <= slope && slope <= most) continue;
    kept.push(point);
    least = -Infinity;
    most = Infinity;
  }
  return run.length > 1 ? [...kept, run[run.length - 1]] : kept;
}

/** Renderers drop a path that strays too far. */
const FARTHEST = 1e6;
const TENTHS = ['', '.1', '.2', '.3', '.4', '.5', '.6', '.7', '.8', '.9'];

/** To a tenth, by way of integers, which print several times faster than fractions. */
function pixel(value: number): string {
  const tenths = Math.round(Math.min(Math.abs(value), FARTHEST) * 10);
  return (value < 0 ? '-' : '') + ((tenths / 10) | 0) + TENTHS[tenths % 10];
}

function join(points: readonly Point[], separator: string): string {
  let path = '';
  for (const { x, y } of points) path += (path && separator) + pixel(x) + ',' + pixel(y);
  return path;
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
      let low = Infinity;
      let high = -Infinity;
      for (let i = first; i < next; i++) {
        low = Math.min(low, values[i] - sigma[i]);
        high = Math.max(high, values[i] + sigma[i]);
      }
      path += `M${pixel(toX(wavelength[first]))},${pixel(toY(low))}V${pixel(toY(high))}`;
    });
  }
  return path;
}
