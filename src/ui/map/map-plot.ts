// The picture of a map, and the pointer and keys that pick from it.
import { clamp } from '../../engine/index.js';
import { regionOf, type Region } from '../document.js';
import { element } from '../dom.js';
import { pixelsOf, type Scale } from './colours.js';
import type { Exploring } from './exploring.js';
import { Geometry } from './geometry.js';
import { frameMarks, regionMarks } from './overlay.js';
import type { Picture, Point } from './types.js';

const KEY_HELP = 'Map: arrow keys move to another spaxel, + and − change the aperture';
const MOVES = new Map([
  ['ArrowLeft', [-1, 0, 0]],
  ['ArrowRight', [1, 0, 0]],
  ['ArrowDown', [0, -1, 0]],
  ['ArrowUp', [0, 1, 0]],
  ['+', [0, 0, 1]],
  ['=', [0, 0, 1]],
  ['-', [0, 0, -1]],
]);
/** In screen pixels. A press that moves less is a click. */
const SLOP = 5;

/** A circle that would hold one spaxel is that spaxel. */
function circle(x: number, y: number, radius: number): Region {
  const rounded = Math.round(10 * radius) / 10;
  return { x, y, radius: rounded >= 1 ? rounded : null };
}

export class MapPlot {
  readonly node = element('div', {
    class: 'pahlab-Map-plot',
    role: 'application',
    'aria-label': KEY_HELP,
    tabindex: 0,
  });
  /** The spaxel under the pointer. */
  hovered: Point | null = null;
  /** The region that is being drawn, and where on the screen its press began. */
  press: { readonly start: Point; region: Region } | null = null;
  private readonly canvas = element('canvas', { role: 'img', 'aria-label': 'Map' });
  private readonly svg = document.createElementNS('http://www.w3.org/2000/svg', 'svg');
  private readonly message = element('div', { class: 'pahlab-Map-message' });
  private readonly resizes = new ResizeObserver(([box]) => {
    this.size = box.contentRect;
    this.schedule();
  });
  private size: DOMRectReadOnly | null = null;
  private geometry: Geometry | null = null;

  constructor(
    private readonly cube: Exploring,
    private readonly schedule: () => void,
  ) {
    const { node } = this;
    this.svg.setAttribute('aria-hidden', 'true');
    node.append(this.canvas, this.svg, this.message);
    node.addEventListener('pointerdown', (event) => this.onDown(event));
    node.addEventListener('pointermove', (event) => this.onMove(event));
    node.addEventListener('pointerup', () => this.release(true));
    node.addEventListener('pointercancel', () => this.release(false));
    node.addEventListener('pointerleave', () => {
      this.hovered = null;
      schedule();
    });
    node.addEventListener('keydown', (event) => this.onKey(event));
    this.resizes.observe(node);
  }

  dispose(): void {
    this.resizes.disconnect();
  }

  /** A text stands in the place of a picture. */
  paint(picture: Picture | string, scale: Scale | 'status' | null, note: string): void {
    const { canvas } = this;
    const { nx, ny } = this.cube.field ?? { nx: 1, ny: 1 };
    [canvas.width, canvas.height] = [nx, ny];
    this.message.textContent = typeof picture === 'string' ? picture : note;
    if (typeof picture === 'string') return;
    canvas.getContext('2d')?.putImageData(new ImageData(pixelsOf(picture, nx, scale), nx), 0, 0);
  }

  draw(): void {
    const { field, wanted, store } = this.cube;
    if (!field || !this.size?.width) return;
    const geometry = (this.geometry = new Geometry(field, this.size));
    for (const side of ['left', 'top', 'width', 'height'] as const) {
      this.canvas.style[side] = `${geometry[side]}px`;
    }
    const [shown, next] = [regionOf(store.document.spectrum), this.press?.region ?? wanted];
    this.svg.replaceChildren(
      ...frameMarks(geometry),
      ...(next ? regionMarks(geometry, next, 'wanted') : []),
      ...(shown ? regionMarks(geometry, shown, 'region') : []),
    );
  }

  private placeOf({ clientX, clientY }: PointerEvent): Point {
    const { left, top } = this.node.getBoundingClientRect();
    return [clientX - left, clientY - top];
  }

  private onDown(event: PointerEvent): void {
    const start = this.placeOf(event);
    const spaxel = this.geometry?.spaxelAt(start);
    if (event.button !== 0 || !spaxel) return;
    this.node.setPointerCapture(event.pointerId);
    this.press = { start, region: circle(...spaxel, 0) };
    this.schedule();
  }

  private onMove(event: PointerEvent): void {
    const { geometry, press } = this;
    if (!geometry) return;
    const place = this.placeOf(event);
    this.hovered = geometry.spaxelAt(place);
    if (press) {
      const [{ x, y }, [toX, toY]] = [press.region, geometry.toField(place)];
      const isDrag = Math.hypot(place[0] - press.start[0], place[1] - press.start[1]) > SLOP;
      press.region = circle(x, y, isDrag ? Math.hypot(toX - x, toY - y) : 0);
    }
    this.schedule();
  }

  private release(isMeant: boolean): void {
    if (this.press && isMeant) this.cube.pick(this.press.region);
    this.press = null;
    this.schedule();
  }

  private onKey(event: KeyboardEvent): void {
    const { field, wanted, store } = this.cube;
    const [move, from] = [MOVES.get(event.key), wanted ?? regionOf(store.document.spectrum)];
    if (event.key === 'Escape' && this.press) this.release(false);
    else if (!move || !from || !field || event.ctrlKey || event.metaKey || event.altKey) return;
    else {
      const to = circle(
        clamp(from.x + move[0], 0, field.nx - 1),
        clamp(from.y + move[1], 0, field.ny - 1),
        (from.radius ?? 0) + move[2],
      );
      this.hovered = null;
      if (to.x !== from.x || to.y !== from.y || to.radius !== from.radius) this.cube.pick(to);
    }
    event.preventDefault();
    event.stopPropagation();
  }
}
