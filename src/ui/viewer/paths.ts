// Series as SVG paths, with min/max decimation: a pixel column keeps its first, lowest, highest
// and last point, so the picture is that of the full series (M4; Jugel et al. 2014).
import type { Run } from '../samples.js';

export interface Series {
  /** In pixels; it does not decrease. */
  readonly x: Float64Array;
  /** In the data's unit, so that only the points that are kept need scaling. */
  readonly y: (index: number) => number;
  readonly toPixel: (value: number) => number;
  readonly runs: readonly Run[];
}

const pixel = (value: number): number => Math.round(value * 10) / 10;

/** The indices to draw, in order. */
export function decimate({ x, y }: Pick<Series, 'x' | 'y'>, [start, end]: Run): number[] {
  const kept: number[] = [];
  for (let first = start, next; first < end; first = next) {
    const edge = Math.floor(x[first]) + 1;
    let [lowest, highest] = [first, first];
    let low = y(first);
    let high = low;
    for (next = first + 1; next < end && x[next] < edge; next++) {
      const value = y(next);
      if (value < low) [low, lowest] = [value, next];
      else if (value > high) [high, highest] = [value, next];
    }
    for (const i of [first, Math.min(lowest, highest), Math.max(lowest, highest), next - 1]) {
      if (i !== kept.at(-1)) kept.push(i);
    }
  }
  return kept;
}

function pointsOf(series: Series, run: Run): string[] {
  const { x, y, toPixel } = series;
  return decimate(series, run).map((i) => `${pixel(x[i])},${pixel(toPixel(y(i)))}`);
}

/** One line for each run. With round caps, a lone point shows as a dot. */
export function linePath(series: Series): string {
  return series.runs.map((run) => `M${pointsOf(series, run).join('L')}h0`).join('');
}

/** Needs round caps. */
export function dotsPath(series: Series): string {
  return series.runs.map((run) => `M${pointsOf(series, run).join('h0M')}h0`).join('');
}

/** The area between the series and `base`. */
export function areaPath(series: Series, base: Series['y']): string {
  const outline = (run: Run): string[] => [
    ...pointsOf(series, run),
    ...pointsOf({ ...series, y: base }, run).reverse(),
  ];
  return series.runs.map((run) => `M${outline(run).join('L')}Z`).join('');
}

/** Error bars; those in one pixel column merge. */
export function barsPath({ x, y, toPixel }: Series, sigma: Float64Array): string {
  let path = '';
  for (let first = 0, next; first < x.length; first = next) {
    const edge = Math.floor(x[first]) + 1;
    let [low, high] = [y(first) - sigma[first], y(first) + sigma[first]];
    for (next = first + 1; next < x.length && x[next] < edge; next++) {
      low = Math.min(low, y(next) - sigma[next]);
      high = Math.max(high, y(next) + sigma[next]);
    }
    path += `M${pixel(x[first])},${pixel(toPixel(low))}V${pixel(toPixel(high))}`;
  }
  return path;
}

/** The parts of `runs` that lie within `range`. */
export function clipRuns(runs: readonly Run[], [from, to]: Run): Run[] {
  return runs
    .map(([start, end]): Run => [Math.max(start, from), Math.min(end, to)])
    .filter(([start, end]) => start < end);
}
