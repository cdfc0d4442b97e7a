// The data, the model and the residuals.
import { countPoints, type Scene } from '../scene.js';
import { clipTo, toPixelOf, type Axis, type Frame, type Layer } from './frame.js';
import { barsPath, dotsPath, linePath, type Series } from './paths.js';
import type { Shape } from './shapes.js';

/** With more points to a pixel than this, dots would merge, so the data become a line. */
const MOST_DOTS_PER_PIXEL = 1;

function addPath(layer: Layer, role: string, path: string): void {
  layer.append('path').attr('class', `pahlab-Viewer-${role}`).attr('d', path);
}

export function drawCurves(root: Layer, scene: Scene, frame: Frame, shapes: Shape[]): void {
  const { data, models } = scene;
  const [left, right] = frame.x.range();
  const isDense = countPoints(data) > MOST_DOTS_PER_PIXEL * (right - left);
  const pointsPath = isDense ? linePath : dotsPath;
  const toX = toPixelOf(frame.x);
  const seriesOf = (axis: Axis, x: Float64Array, values: Float64Array, runs: Series['runs']) => {
    return { x, runs, y: (i: number) => values[i], toPixel: toPixelOf(axis) };
  };
  const dataX = data.map(({ wavelength }) => wavelength.map(toX));
  const modelX = models.map(({ curves }) => curves.wavelength.map(toX));
  root.attr('data-dense', isDense);

  const drawModel = (layer: Layer, axis: Axis, curve: 'flux' | 'continuum' | 'transmission') =>
    models.forEach(({ curves, runs }, i) => {
      const path = linePath(seriesOf(axis, modelX[i], curves[curve], runs));
      addPath(layer, curve === 'flux' ? 'model' : curve, path);
    });
  const drawComponents = (layer: Layer, axis: Axis): void => {
    layer
      .append('g')
      .selectAll('path')
      .data(shapes.filter(({ panel }) => panel === axis))
      .join('path')
      .attr('class', 'pahlab-Viewer-component')
      .attr('data-feature', ({ feature }) => feature.name)
      .attr('data-kind', ({ feature }) => feature.kind)
      .attr('d', linePath);
  };

  const main = clipTo(root, frame.x, frame.flux);
  // A point below a log axis stays in sight, on its edge.
  const [[bottom], toPixel] = [frame.flux.range(), toPixelOf(frame.flux)];
  const points = data.map(({ flux, runs }, i) => ({
    ...seriesOf(frame.flux, dataX[i], flux, runs),
    toPixel: (value: number) => Math.min(toPixel(value), bottom),
  }));
  data.forEach(({ sigma }, i) => sigma && addPath(main, 'errors', barsPath(points[i], sigma)));
  drawComponents(main, frame.flux);
  drawModel(main, frame.flux, 'continuum');
  for (const series of points) addPath(main, 'data', pointsPath(series));
  drawModel(main, frame.flux, 'flux');

  const { transmission, residual } = frame;
  if (transmission) {
    const panel = clipTo(root, frame.x, transmission);
    drawComponents(panel, transmission);
    drawModel(panel, transmission, 'transmission');
  }
  if (residual) {
    const panel = clipTo(root, frame.x, residual);
    addPath(panel, 'zero', `M${left},${residual(0)}H${right}`);
    models.forEach(({ residuals }, i) => {
      const series = seriesOf(residual, dataX[i], residuals, data[i].runs);
      addPath(panel, 'residuals', pointsPath(series));
    });
  }
}
