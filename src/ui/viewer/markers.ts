// The features' centres above the plot, and the highlight of those that are selected.
import type { Feature } from '../../engine/index.js';
import { labelOf } from '../format.js';
import type { Scene } from '../scene.js';
import { clipTo, type Frame, type Layer } from './frame.js';
import { areaPath, linePath } from './paths.js';
import type { Shape } from './shapes.js';

export interface Marker {
  readonly feature: Feature;
  readonly x: number;
}

const GLYPHS = {
  active: 'M0,-11V-3',
  masked: 'M-3,-10l6,6m0,-6l-6,6',
  ignored: 'M-3,-7a3,3 0 1 0 6,0a3,3 0 1 0 -6,0',
};
const PICK_REACH = 8;
/** A label this near to an edge is aligned to stay inside. */
const LABEL_ROOM = 70;

/** One for each feature whose observed centre is within the frame. */
export function markersOf({ table, redshift }: Scene, frame: Frame): Marker[] {
  const [left, right] = frame.x.range();
  return table.features
    .map((feature) => ({ feature, x: frame.x((feature.wavelength?.val ?? NaN) * (1 + redshift)) }))
    .filter(({ x }) => x >= left && x <= right);
}

export function pickMarker(markers: readonly Marker[], x: number): Feature | null {
  const distance = (marker: Marker): number => Math.abs(marker.x - x);
  const [nearest] = markers.toSorted((a, b) => distance(a) - distance(b));
  return nearest && distance(nearest) <= PICK_REACH ? nearest.feature : null;
}

export function drawMarkers(layer: Layer, frame: Frame, markers: readonly Marker[]): void {
  const [, top] = frame.flux.range();
  layer
    .selectAll('path')
    .data(markers)
    .join('path')
    .attr('class', 'pahlab-Viewer-marker')
    .attr('data-feature', ({ feature }) => feature.name)
    .attr('data-kind', ({ feature }) => feature.kind)
    .attr('data-state', ({ feature }) => feature.status)
    .attr('transform', ({ x }) => `translate(${x},${top})`)
    .attr('d', ({ feature }) => GLYPHS[feature.status])
    .append('title')
    .text(({ feature }) => [labelOf(feature), feature.note].filter(Boolean).join(': '));
}

export function drawSelected(
  layer: Layer,
  frame: Frame,
  feature: Feature,
  { shapes, markers }: { shapes: readonly Shape[]; markers: readonly Marker[] },
): void {
  const [[left, right], [bottom, top]] = [frame.x.range(), frame.flux.range()];
  const group = layer
    .append('g')
    .attr('class', 'pahlab-Viewer-selected')
    .attr('data-feature', feature.name)
    .attr('data-kind', feature.kind);
  for (const shape of shapes.filter((each) => each.feature === feature)) {
    const panel = clipTo(group, frame.x, shape.panel);
    panel.append('path').attr('class', 'pahlab-Viewer-fill').attr('d', areaPath(shape, shape.base));
    panel.append('path').attr('class', 'pahlab-Viewer-outline').attr('d', linePath(shape));
  }
  const marker = markers.find((each) => each.feature === feature);
  const x = marker?.x ?? left;
  if (marker) {
    group.append('path').attr('class', 'pahlab-Viewer-guide').attr('d', `M${x},${top}V${bottom}`);
  }
  const anchor = x < left + LABEL_ROOM ? 'start' : x > right - LABEL_ROOM ? 'end' : 'middle';
  group
    .append('text')
    .attr('x', x)
    .attr('y', top - 17)
    .attr('text-anchor', anchor)
    .text(labelOf(feature));
}
