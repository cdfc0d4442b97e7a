// Where a field's spaxels are on the screen.
import type { Region } from '../document.js';
import type { Field, Point } from './types.js';

const MARGIN = { left: 30, right: 18, top: 6, bottom: 38 };

export class Geometry {
  readonly left: number;
  readonly top: number;
  readonly width: number;
  readonly height: number;
  /** Of one spaxel, in the sky's proportions. */
  readonly step: Point;

  constructor(
    readonly field: Field,
    readonly size: { readonly width: number; readonly height: number },
  ) {
    const [across, up] = field.sky?.spaxelSize ?? [1, 1];
    const width = Math.max(size.width - MARGIN.left - MARGIN.right, 1);
    const height = Math.max(size.height - MARGIN.top - MARGIN.bottom, 1);
    const zoom = Math.min(width / (field.nx * across), height / (field.ny * up));
    this.width = Math.max(Math.round(field.nx * across * zoom), 1);
    this.height = Math.max(Math.round(field.ny * up * zoom), 1);
    this.step = [this.width / field.nx, this.height / field.ny];
    this.left = MARGIN.left + Math.round((width - this.width) / 2);
    this.top = MARGIN.top + Math.round((height - this.height) / 2);
  }

  get bottom(): number {
    return this.top + this.height;
  }

  toScreen([x, y]: Point): Point {
    return [this.left + (x + 0.5) * this.step[0], this.bottom - (y + 0.5) * this.step[1]];
  }

  toField([x, y]: Point): Point {
    return [(x - this.left) / this.step[0] - 0.5, (this.bottom - y) / this.step[1] - 0.5];
  }

  /** Of length 1 on the screen. */
  direction([dx, dy]: Point): Point {
    const [x, y] = [dx * this.step[0], -dy * this.step[1]];
    return [x / Math.hypot(x, y), y / Math.hypot(x, y)];
  }

  /** Null outside the field. */
  spaxelAt(screen: Point): Point | null {
    const [x, y] = this.toField(screen).map((value) => Math.floor(value + 0.5));
    return x >= 0 && y >= 0 && x < this.field.nx && y < this.field.ny ? [x, y] : null;
  }
}

/** The spaxels whose centres a region holds, as `collapse_aperture` counts them. */
export function spaxelsIn({ x, y, radius }: Region, { nx, ny }: Field): Point[] {
  const [reach, found] = [Math.floor(radius ?? 0), [] as Point[]];
  for (let j = Math.max(y - reach, 0); j <= Math.min(y + reach, ny - 1); j++) {
    for (let i = Math.max(x - reach, 0); i <= Math.min(x + reach, nx - 1); i++) {
      if (Math.sqrt((i - x) ** 2 + (j - y) ** 2) <= (radius ?? 0)) found.push([i, j]);
    }
  }
  return found;
}
