// The whole picture of a scene in a view, for the page and for figures.
import type { Scene } from '../scene.js';
import type { ViewState } from '../view-state.js';
import { drawAxes } from './axes.js';
import { drawCurves } from './curves.js';
import { frameOf, type Frame, type Size } from './frame.js';
import { drawMarkers, markersOf, type Marker } from './markers.js';
import { mark, type Mark } from './marks.js';
import { drawMasks } from './regions.js';
import { drawSelection } from './selection.js';
import { shapesOf, type Shape } from './shapes.js';

export interface Drawing {
  readonly frame: Frame;
  readonly shapes: readonly Shape[];
  readonly markers: readonly Marker[];
  readonly picture: Mark;
}

/** The scene must have data. */
export function draw(scene: Scene, view: ViewState, size: Size): Drawing {
  const frame = frameOf(scene, view, size);
  const [shapes, markers] = [shapesOf(frame), markersOf(frame)];
  const picture = mark('g', 'drawing', {}, [
    drawAxes(frame),
    drawMasks(frame),
    drawCurves(frame, shapes),
    drawMarkers(frame, markers),
    drawSelection(frame, shapes),
  ]);
  return { frame, shapes, markers, picture };
}
