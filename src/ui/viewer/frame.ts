// Where the panels lie, and their scales. All positions are pixels in the SVG.
import { sum, scaleLinear, scaleLog, type ScaleContinuousNumeric, type Selection } from 'd3';
import { dims } from '../../engine/index.js';
import type { Scene } from '../scene.js';

export type Axis = ScaleContinuousNumeric<number, number>;
export type Layer = Selection<SVGGElement, unknown, null, undefined>;

export interface Frame {
  readonly width: number;
  readonly height: number;
  /** Observed wavelength, shared by the panels. */
  readonly x: Axis;
  readonly flux: Axis;
  /** Null when nothing attenuates, or there is no model. */
  readonly transmission: Axis | null;
  /** Null when there is no model. */
  readonly residual: Axis | null;
}

const MARGIN = { top: 32, right: 14, bottom: 40, left: 66 };
/** It is the same with or without a model, so that the page does not jump at a fit. */
const HEIGHT = 480;
const TRANSMISSION_HEIGHT = 44;
const RESIDUAL_HEIGHT = 64;
const PANEL_GAP = 12;
const HEADROOM = 1.06;
/** A log axis starts below this quantile of the data: a few bad points must not stretch it. */
const FAINT_QUANTILE = 0.005;
const LEAST_LOG_RANGE = 10;

function extentOf(arrays: readonly Float64Array[]): [low: number, high: number] {
  let [low, high] = [Infinity, -Infinity];
  for (const values of arrays) {
    for (const value of values) {
      if (value < low) low = value;
      if (value > high) high = value;
    }
  }
  return [low, high];
}

function quantileOf(arrays: readonly Float64Array[], fraction: number): number {
  const all = new Float64Array(sum(arrays, ({ length }) => length));
  let filled = 0;
  for (const values of arrays) {
    all.set(values, filled);
    filled += values.length;
  }
  return all.sort()[Math.floor(fraction * all.length)];
}

/** Logarithmic where the warm dust would otherwise flatten the bands at short wavelengths. */
function fluxScale({ data, models }: Scene): Axis {
  const fluxes = data.map(({ flux }) => flux);
  const [low, high] = extentOf(fluxes);
  const [, modelHigh] = extentOf(models.map(({ curves }) => curves.flux));
  // A model far above the data, as after an edit, must not flatten them.
  const top = Math.max(high, Math.min(modelHigh, 1.5 * high), 0);
  const faint = quantileOf(fluxes, FAINT_QUANTILE);
  if (faint > 0 && high > LEAST_LOG_RANGE * faint) {
    return scaleLog().domain([faint / 3, top * (top / faint) ** (HEADROOM - 1)]);
  }
  const bottom = Math.min(low, 0);
  return scaleLinear().domain(top > bottom ? [bottom * HEADROOM, top * HEADROOM] : [0, 1]);
}

/** The scene must have data. */
export function frameOf(scene: Scene, width: number): Frame {
  const { data, models, table } = scene;
  const [first, last] = extentOf(data.map(({ wavelength }) => wavelength));
  const padding = Math.max((last / first) ** 0.008, 1.00001);
  const x = scaleLog([first / padding, last * padding], [MARGIN.left, width - MARGIN.right]);

  let bottom = HEIGHT - MARGIN.bottom;
  const stack = (axis: Axis, height: number): Axis => {
    axis.range([bottom, bottom - height]);
    bottom -= height + PANEL_GAP;
    return axis;
  };
  const hasModel = models.length > 0;
  const isDimmed = table.features.some((feature) => dims(feature) && feature.status === 'active');
  const [low, high] = extentOf(models.map(({ residuals }) => residuals));
  const reach = Math.max(-low, high, scene.hasErrors ? 3 : 0) * HEADROOM || 1;
  const residual = hasModel ? stack(scaleLinear().domain([-reach, reach]), RESIDUAL_HEIGHT) : null;
  const transmission =
    hasModel && isDimmed ? stack(scaleLinear().domain([0, 1.1]), TRANSMISSION_HEIGHT) : null;
  const flux = stack(fluxScale(scene), bottom - MARGIN.top);
  return { width, height: HEIGHT, x, flux, transmission, residual };
}

/** A nested SVG that clips to a panel and keeps the coordinates. It needs no unique id. */
export function clipTo(layer: Layer, x: Axis, y: Axis): Layer {
  const [[left, right], [bottom, top]] = [x.range(), y.range()];
  const [width, height] = [right - left, bottom - top];
  return layer
    .append('svg')
    .attr('x', left)
    .attr('y', top)
    .attr('width', width)
    .attr('height', height)
    .attr('viewBox', `${left} ${top} ${width} ${height}`)
    .append('g');
}

export function isLog(axis: Axis): boolean {
  return 'base' in axis;
}

/** An axis as a bare function, for speed. On a log axis, zero lies far below the panel. */
export function toPixelOf(axis: Axis): (value: number) => number {
  const [[low, high], [bottom, top]] = [axis.domain(), axis.range()];
  if (!isLog(axis)) return (value) => bottom + ((value - low) * (top - bottom)) / (high - low);
  const slope = (top - bottom) / Math.log(high / low);
  return (value) => bottom + Math.log(Math.max(value / low, 1e-3)) * slope;
}
