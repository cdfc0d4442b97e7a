// Where the panels lie, and their scales. All positions are pixels in the SVG.
import { scaleLinear, scaleLog, type ScaleContinuousNumeric, type Selection } from 'd3';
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
const HEIGHT = 440;
const TRANSMISSION_HEIGHT = 44;
const RESIDUAL_HEIGHT = 64;
const PANEL_GAP = 12;
const HEADROOM = 1.06;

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

function fluxDomain({ data, models }: Scene): [number, number] {
  const [low, high] = extentOf(data.map(({ flux }) => flux));
  const [, modelHigh] = extentOf(models.map(({ curves }) => curves.flux));
  // A model far above the data, as after an edit, must not flatten them.
  const top = Math.max(high, Math.min(modelHigh, 1.5 * high), 0);
  const bottom = Math.min(low, 0);
  return top > bottom ? [bottom * HEADROOM, top * HEADROOM] : [0, 1];
}

/** The scene must have data. */
export function frameOf(scene: Scene, width: number): Frame {
  const { data, models, table } = scene;
  const [first, last] = extentOf(data.map(({ wavelength }) => wavelength));
  const padding = Math.max((last / first) ** 0.008, 1.00001);
  const x = scaleLog([first / padding, last * padding], [MARGIN.left, width - MARGIN.right]);

  let bottom = HEIGHT - MARGIN.bottom;
  const stack = (domain: number[], height: number): Axis => {
    const axis = scaleLinear(domain, [bottom, bottom - height]);
    bottom -= height + PANEL_GAP;
    return axis;
  };
  const hasModel = models.length > 0;
  const isDimmed = table.features.some((feature) => dims(feature) && feature.status === 'active');
  const [low, high] = extentOf(models.map(({ residuals }) => residuals));
  const reach = Math.max(-low, high, scene.hasErrors ? 3 : 0) * HEADROOM || 1;
  const residual = hasModel ? stack([-reach, reach], RESIDUAL_HEIGHT) : null;
  const transmission = hasModel && isDimmed ? stack([0, 1.1], TRANSMISSION_HEIGHT) : null;
  const flux = stack(fluxDomain(scene), bottom - MARGIN.top);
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

/** A linear axis as a bare function: d3's is too slow for millions of points. */
export function fastLinear(axis: Axis): (value: number) => number {
  const [[low, high], [bottom, top]] = [axis.domain(), axis.range()];
  const slope = (top - bottom) / (high - low);
  return (value) => bottom + (value - low) * slope;
}
