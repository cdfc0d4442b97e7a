import { axisBottom, axisLeft, range, scaleLinear, type NumberValue } from 'd3';
import { formatNumber } from '../../engine/index.js';
import { formatUnit } from '../format.js';
import type { Scene } from '../scene.js';
import { isLog, type Axis, type Frame, type Layer } from './frame.js';

const LEAST_TICK_SPACING = 34;
const ROUND_MANTISSAS = [1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 7, 8];

const formatTick = (value: NumberValue): string => formatNumber(Number(value), 7);

function roundNumbers(low: number, high: number, mantissas: number[]): number[] {
  return range(Math.floor(Math.log10(low)), Math.log10(high) + 1)
    .flatMap((power) => mantissas.map((mantissa) => Number(`${mantissa}e${power}`)))
    .filter((value) => value >= low && value <= high);
}

/** Round wavelengths: d3's ticks for a log axis leave 10 to 20 µm bare. */
export function wavelengthTicks(x: Axis): number[] {
  const [[low, high], [left, right]] = [x.domain(), x.range()];
  if (high < 3 * low) return scaleLinear([low, high], [0, 1]).ticks((right - left) / 90);
  const ticks: number[] = [];
  for (const tick of roundNumbers(low, high, ROUND_MANTISSAS)) {
    if (ticks.length === 0 || x(tick) - x(ticks.at(-1)!) >= LEAST_TICK_SPACING) ticks.push(tick);
  }
  return ticks;
}

function fluxTicks(axis: Axis): number[] {
  const [low, high] = axis.domain();
  if (!isLog(axis)) return axis.ticks(6);
  const mantissas = high < 300 * low ? [1, 2, 5] : high < 1e4 * low ? [1, 3] : [1];
  return roundNumbers(low, high, mantissas);
}

function addTitle(layer: Layer, text: string, transform: string): void {
  layer.append('text').attr('class', 'pahlab-Viewer-title').attr('transform', transform).text(text);
}

export function drawAxes(layer: Layer, scene: Scene, frame: Frame): void {
  const { x, flux, transmission, residual } = frame;
  const [left, right] = x.range();
  const xTicks = wavelengthTicks(x);
  const unit = formatUnit(scene.fluxUnit);

  const drawPanel = (y: Axis, title: string, ticks: number[]): void => {
    const [bottom, top] = y.range();
    const grid = [
      ...xTicks.map((tick) => `M${Math.round(x(tick)) + 0.5},${top}V${bottom}`),
      ...ticks.map((tick) => `M${left},${Math.round(y(tick)) + 0.5}H${right}`),
    ];
    layer.append('path').attr('class', 'pahlab-Viewer-grid').attr('d', grid.join(''));
    layer
      .append('path')
      .attr('class', 'pahlab-Viewer-border')
      .attr('d', `M${left + 0.5},${top + 0.5}H${right + 0.5}V${bottom + 0.5}H${left + 0.5}Z`);
    layer
      .append('g')
      .attr('transform', `translate(${left},0)`)
      .call(axisLeft(y).tickValues(ticks).tickFormat(formatTick).tickSize(4));
    addTitle(layer, title, `translate(16,${(top + bottom) / 2}) rotate(-90)`);
  };

  drawPanel(flux, `Flux (${unit})`, fluxTicks(flux));
  if (transmission) drawPanel(transmission, 'Transm.', [0, 0.5, 1]);
  if (residual) {
    const tick = Number((residual.domain()[1] * 0.65).toPrecision(1));
    drawPanel(residual, scene.hasErrors ? 'Resid. (σ)' : 'Residual', [-tick, 0, tick]);
  }

  const [bottom] = (residual ?? flux).range();
  layer
    .append('g')
    .attr('transform', `translate(0,${bottom})`)
    .call(axisBottom(x).tickValues(xTicks).tickFormat(formatTick).tickSize(4));
  const redshift = scene.redshift === 0 ? '' : `, z = ${formatNumber(scene.redshift, 6)}`;
  const below = `translate(${(left + right) / 2},${bottom + 33})`;
  addTitle(layer, `Observed wavelength (µm)${redshift}`, below);
}
