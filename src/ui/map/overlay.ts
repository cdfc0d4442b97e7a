// What is drawn over a map: its frame, sky axes, compass and regions.
import { ticks } from 'd3';
import type { Region } from '../document.js';
import { setAttributes, type Attributes } from '../dom.js';
import { spaxelsIn, type Geometry } from './geometry.js';
import type { Point, SkyAxis } from './types.js';

const TICK = 6;
const NEEDLE = 17;
/** Of a character of a label, roughly. */
const LETTER = 6.2;

function svg(tag: string, part: string, attributes: Attributes, text = ''): SVGElement {
  const node = document.createElementNS('http://www.w3.org/2000/svg', tag);
  setAttributes(node, { class: `pahlab-Map-${part}`, ...attributes });
  node.textContent = text;
  return node;
}

/** A light line on a dark one, which shows on any colour. */
function outlined(part: string, d: string): SVGElement[] {
  return [svg('path', 'halo', { d }), svg('path', part, { d })];
}

function spaxelAxis(name: 'x' | 'y', count: number): SkyAxis {
  const tick = (i: number): SkyAxis['ticks'][number] =>
    name === 'x'
      ? { at: [i, -0.5], along: [0, 1], label: String(i) }
      : { at: [-0.5, i], along: [1, 0], label: String(i) };
  const places = ticks(0, count - 1, 5).filter(Number.isInteger);
  return { name: `${name} (spaxels)`, ticks: places.map(tick) };
}

function axis(geometry: Geometry, { name, ticks }: SkyAxis, isLeft: boolean): SVGElement[] {
  const { left, top, bottom, width, height } = geometry;
  const text = (part: string, place: number, offset: number, words: string): SVGElement => {
    const transform = isLeft
      ? `translate(${left - offset + 6},${place}) rotate(-90)`
      : `translate(${place},${bottom + offset + 3})`;
    return svg('text', part, { transform }, words);
  };
  let last = Infinity;
  const marks = ticks.flatMap(({ at, along, label }) => {
    const [[x, y], [dx, dy]] = [geometry.toScreen(at), geometry.direction(along)];
    const outwards = (isLeft ? dx < 0 : dy > 0) ? TICK : -TICK;
    const line = svg('path', 'tick', { d: `M${x},${y}l${dx * outwards},${dy * outwards}` });
    const [place, room] = [isLeft ? y + dy * outwards : x + dx * outwards, LETTER * label.length];
    const isCut = place < room / 2 || (!isLeft && place + room / 2 > geometry.size.width);
    if (isCut || Math.abs(place - last) < room + 2 * LETTER) return [line];
    last = place;
    return [line, text('label', place, 14, label)];
  });
  return [...marks, text('name', isLeft ? top + height / 2 : left + width / 2, 28, name)];
}

function compass(geometry: Geometry, needles: Record<string, Point>): SVGElement[] {
  const directions = Object.values(needles).map((needle) => geometry.direction(needle));
  // It reaches into the top right corner, whichever way it points.
  const reach = NEEDLE + 8;
  const x =
    geometry.left + geometry.width - 9 - reach * Math.max(0, ...directions.map((d) => d[0]));
  const y = geometry.top + 9 - reach * Math.min(0, ...directions.map((d) => d[1]));
  const d = directions.map(([dx, dy]) => `M${x},${y}l${dx * NEEDLE},${dy * NEEDLE}`).join('');
  const letters = Object.keys(needles).map((letter, i) => {
    const [dx, dy] = directions[i];
    return svg('text', 'point', { x: x + dx * reach, y: y + dy * reach }, letter);
  });
  return [...outlined('needle', d), ...letters];
}

export function frameMarks(geometry: Geometry): SVGElement[] {
  const { left: x, top: y, width, height, field } = geometry;
  const { sky } = field;
  const inFrame = (one: SkyAxis): SkyAxis => ({ ...one, name: `${one.name} (${sky?.frame})` });
  return [
    svg('rect', 'frame', { x, y, width, height }),
    ...axis(geometry, sky ? inFrame(sky.bottom) : spaxelAxis('x', field.nx), false),
    ...axis(geometry, sky ? inFrame(sky.left) : spaxelAxis('y', field.ny), true),
    ...(sky ? compass(geometry, { N: sky.north, E: sky.east }) : []),
  ];
}

/** The outline of the very spaxels that a region holds. */
export function regionMarks(geometry: Geometry, region: Region, part: string): SVGElement[] {
  const inside = spaxelsIn(region, geometry.field);
  const keys = new Set(inside.map(String));
  const edges = inside.flatMap(([x, y]) =>
    [
      [1, 0],
      [-1, 0],
      [0, 1],
      [0, -1],
    ]
      .filter(([dx, dy]) => !keys.has(String([x + dx, y + dy])))
      .map(([dx, dy]) => {
        const ends = [-1, 1].map((side) =>
          geometry.toScreen([x + (dx + side * dy) / 2, y + (dy + side * dx) / 2]),
        );
        return `M${ends.join('L')}`;
      }),
  );
  return outlined(part, edges.join(''));
}
