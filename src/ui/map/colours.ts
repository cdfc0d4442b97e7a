// From a map's values to colours.
import { interpolateViridis, quantileSorted, rgb, ticks } from 'd3';
import type { Look, Picture, Stretch } from './types.js';

export const PENDING = -1;
/** Viridis has no grey. */
export const PENDING_COLOUR = '#a6a6a6';
/** Okabe and Ito's, by status. An empty spaxel has none. */
export const STATUS_COLOURS = ['#0072b2', '#56b4e9', '#f0e442', null, '#d55e00'];

const SOFTENING = 10;
/** A logarithmic scale whose low limit is not above 0 spans this factor. */
const LOG_RANGE = 1000;
const LEVELS = Array.from({ length: 256 }, (_, i) => rgb(interpolateViridis(i / 255)));

export interface Scale {
  readonly low: number;
  readonly high: number;
  /** From 0 at `low` to 1 at `high`, and no further. */
  share(value: number): number;
  /** The inverse. */
  valueAt(share: number): number;
}

type Curve = (share: number) => number;

const CURVES: Record<Stretch, readonly [Curve, Curve]> = {
  linear: [(t) => t, (s) => s],
  log: [(t) => t, (s) => s],
  sqrt: [Math.sqrt, (s) => s * s],
  asinh: [
    (t) => Math.asinh(SOFTENING * t) / Math.asinh(SOFTENING),
    (s) => Math.sinh(s * Math.asinh(SOFTENING)) / SOFTENING,
  ],
};

function limitsOf(values: Float64Array, { limits, stretch }: Look): readonly number[] | null {
  if (typeof limits !== 'number') return limits;
  const finite = values.filter(Number.isFinite).sort();
  const positive = stretch === 'log' && finite.filter((value) => value > 0);
  // d3 types it for plain arrays, but only indexes it.
  const sorted = (positive && positive.length > 0 ? positive : finite) as unknown as number[];
  const tail = (1 - limits / 100) / 2;
  return sorted.length > 0 ? [tail, 1 - tail].map((p) => quantileSorted(sorted, p) ?? NaN) : null;
}

/** Null for a map with no value. */
export function scaleOf(values: Float64Array, look: Look): Scale | null {
  const limits = limitsOf(values, look);
  if (limits === null) return null;
  let [low, high] = limits;
  if (low === high) [low, high] = [Math.min(low, 0), Math.max(high, 0) || (low < 0 ? 0 : 1)];
  const isLog = look.stretch === 'log' && high > 0;
  if (isLog && low <= 0) low = high / LOG_RANGE;
  const [bend, unbend] = CURVES[look.stretch];
  const [to, from] = isLog ? [Math.log, Math.exp] : CURVES.linear;
  const span = to(high) - to(low);
  return {
    low,
    high,
    share: (value) => bend((to(Math.min(Math.max(value, low), high)) - to(low)) / span),
    valueAt: (share) => from(to(low) + span * unbend(share)),
  };
}

/** Round values, whose shares are at least `gap` apart. */
export function ticksOf(scale: Scale, stretch: Stretch, gap: number): number[] {
  const count = Math.floor(1 / gap);
  const isEven = stretch === 'linear' || (scale.low > 0 && scale.high < 4 * scale.low);
  const round = (i: number): number => Number(scale.valueAt(i / (2 * count)).toPrecision(1));
  const candidates = isEven
    ? ticks(scale.low, scale.high, count - 2)
    : Array.from({ length: 2 * count + 1 }, (_, i) => round(i));
  const kept: number[] = [];
  for (const value of candidates.filter((one) => one >= scale.low && one <= scale.high)) {
    const last = kept.at(-1);
    if (last === undefined || scale.share(value) - scale.share(last) >= gap) kept.push(value);
  }
  return kept;
}

export const rampStops = (): string[] =>
  Array.from({ length: 33 }, (_, i) => interpolateViridis(i / 32));

/** RGBA with the top row, the highest y, first. What has no value is clear. */
export function pixelsOf(
  { values, status }: Picture,
  nx: number,
  scale: Scale | 'status' | null,
): Uint8ClampedArray<ArrayBuffer> {
  const pixels = new Uint8ClampedArray(4 * values.length);
  const statuses = STATUS_COLOURS.map((colour) => (colour ? rgb(colour) : null));
  const pending = rgb(PENDING_COLOUR);
  values.forEach((value, i) => {
    let colour = status?.[i] === PENDING ? pending : null;
    if (scale === 'status') colour = statuses[value] ?? colour;
    else if (scale && Number.isFinite(value)) colour = LEVELS[Math.round(255 * scale.share(value))];
    const x = i % nx;
    const at = values.length - nx - (i - x) + x;
    if (colour) pixels.set([colour.r, colour.g, colour.b, 255], 4 * at);
  });
  return pixels;
}
