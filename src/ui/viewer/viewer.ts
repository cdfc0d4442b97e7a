import { Widget } from '@lumino/widgets';
import { pointer, select, type Selection } from 'd3';
import type { Feature } from '../../engine/index.js';
import type { Store } from '../store.js';
import { drawAxes } from './axes.js';
import { drawCurves } from './curves.js';
import { frameOf, type Frame } from './frame.js';
import { drawLegend } from './legend.js';
import { drawMarkers, drawSelected, markersOf, pickMarker, type Marker } from './markers.js';
import { pick, shapesOf, type Shape } from './shapes.js';

interface Drawing {
  readonly features: readonly Feature[];
  readonly frame: Frame;
  readonly shapes: readonly Shape[];
  readonly markers: readonly Marker[];
}

const LEAST_WIDTH = 280;

/** The spectrum with the model over it. It draws only while it has a width. */
export class Viewer extends Widget {
  private readonly svg: Selection<SVGSVGElement, unknown, null, undefined>;
  private readonly legend = document.createElement('div');
  // Lumino sends no resize message into a notebook's output.
  private readonly resizes = new ResizeObserver(([box]) => this.onWidth(box.contentRect.width));
  private width = 0;
  private drawing: Drawing | null = null;

  constructor(private readonly store: Store) {
    super();
    this.addClass('pahlab-Viewer');
    this.svg = select(this.node)
      .append('svg')
      .attr('role', 'img')
      .attr('aria-label', 'Spectrum')
      .on('click', (event: MouseEvent) => this.onClick(event))
      .on('pointermove', (event: MouseEvent) => {
        this.svg.style('cursor', this.featureAt(event) ? 'pointer' : '');
      });
    this.legend.className = 'pahlab-Viewer-legend';
    this.node.append(this.legend);

    store.documentChanged.connect(this.render, this);
    store.viewChanged.connect(this.renderSelection, this);
    this.resizes.observe(this.node);
  }

  override dispose(): void {
    this.resizes.disconnect();
    super.dispose();
  }

  private onWidth(available: number): void {
    this.width = available === 0 ? 0 : Math.max(Math.floor(available), LEAST_WIDTH);
    if (this.width > 0 && this.width !== this.drawing?.frame.width) this.render();
  }

  private render(): void {
    const { svg, width } = this;
    const { scene } = this.store;
    svg.selectChildren().remove();
    this.drawing = null;
    if (width === 0 || scene.data.length === 0) return;

    const frame = frameOf(scene, width);
    const shapes = shapesOf(scene, frame);
    const markers = markersOf(scene, frame);
    svg.attr('width', width).attr('height', frame.height);
    drawAxes(svg.append('g').attr('class', 'pahlab-Viewer-axes'), scene, frame);
    drawCurves(svg.append('g'), scene, frame, shapes);
    drawMarkers(svg.append('g'), frame, markers);
    drawLegend(this.legend, scene);
    this.drawing = { features: scene.table.features, frame, shapes, markers };
    this.renderSelection();
  }

  private renderSelection(): void {
    const { svg, drawing } = this;
    if (drawing === null) return;
    svg.select('.pahlab-Viewer-selection').remove();
    const layer = svg.append('g').attr('class', 'pahlab-Viewer-selection');
    for (const feature of drawing.features) {
      if (this.store.view.selection.has(feature.name)) {
        drawSelected(layer, drawing.frame, feature, drawing);
      }
    }
  }

  private featureAt(event: MouseEvent): Feature | null {
    if (this.drawing === null) return null;
    const { frame, shapes, markers } = this.drawing;
    const [x, y] = pointer(event, this.svg.node());
    const [, top] = frame.flux.range();
    return y < top ? pickMarker(markers, x) : pick(shapes, x, y);
  }

  private onClick(event: MouseEvent): void {
    const feature = this.featureAt(event);
    const isAdding = event.ctrlKey || event.metaKey;
    if (!isAdding) this.store.select(feature ? [feature.name] : []);
    else if (feature) this.store.toggleSelected(feature.name);
  }
}
