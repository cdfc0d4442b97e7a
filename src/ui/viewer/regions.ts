// Masks as named, shaded regions.
import { greatest } from 'd3';
import { observedRanges, type Range, type RegionMask } from '../../engine/index.js';
import type { Frame } from './frame.js';
import { group, mark, type Mark } from './marks.js';
import { LINE_HEIGHT, overlaps, shorten, textWidth, type Box } from './text.js';

const NAME_ROOM = 160;

/** What a mask covers of a window: observed µm, in order, with no overlaps. */
export function coveredBy(mask: RegionMask, redshift: number, [from, to]: Range): Range[] {
  const edges = [from];
  for (const [low, high] of observedRanges(mask, redshift).sort((a, b) => a[0] - b[0])) {
    if (high <= from || low >= to) continue;
    const end = Math.min(high, to);
    if (edges.length > 1 && low <= edges.at(-1)!) edges.push(Math.max(edges.pop()!, end));
    else edges.push(Math.max(low, from), end);
  }
  edges.push(to);
  // The stretches between the edges lie outside and inside its ranges by turns.
  return edges
    .slice(1)
    .map((high, i): Range => [edges[i], high])
    .filter(([low, high], i) => low < high && (i % 2 === 0) === mask.inverted);
}

export function drawMasks(frame: Frame): Mark {
  const { x, left, right, scene, flux, transmission, residual } = frame;
  const panels = [flux, transmission, residual].flatMap((panel) => (panel ? [panel.range()] : []));
  const [low, high] = x.domain();
  const boxes: Box[] = [];

  const drawName = (name: string, [from, to]: number[]): Mark[] => {
    const text = shorten(name, NAME_ROOM);
    const width = textWidth(text);
    const start = Math.max(Math.min((from + to - width) / 2, right - width), left + 2);
    let box = { x: start, y: flux.range()[0] - 10, width, height: LINE_HEIGHT };
    while (boxes.some((other) => overlaps(other, box))) box = { ...box, y: box.y - LINE_HEIGHT };
    if (box.y < frame.top + LINE_HEIGHT) return [];
    boxes.push(box);
    const place = { x: start + width / 2, y: box.y, 'text-anchor': 'middle' };
    return [mark('text', 'mask-name', place, text)];
  };

  return group(
    scene.table.masks.flatMap((mask) => {
      if (!mask.enabled) return [];
      const spans = coveredBy(mask, scene.redshift, [low, high]).map((range) => range.map(x));
      const widest = greatest(spans, ([from, to]) => to - from);
      if (!widest) return [];
      const d = spans.flatMap(([from, to]) =>
        panels.map(
          ([bottom, top]) => `M${from},${top}H${Math.max(to, from + 1)}V${bottom}H${from}Z`,
        ),
      );
      const shade = mark('path', 'shade', { d: d.join('') });
      return mark('g', 'mask', { 'data-mask': mask.name }, [shade, ...drawName(mask.name, widest)]);
    }),
  );
}
