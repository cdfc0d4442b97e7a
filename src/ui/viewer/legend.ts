import { select } from 'd3';
import { KINDS } from '../../engine/index.js';
import { KIND_LABELS } from '../format.js';
import type { Scene } from '../scene.js';

/** Names what is drawn. The style sheet gives each `data-kind` its swatch. */
export function drawLegend(node: HTMLElement, { table, models }: Scene): void {
  const entries: [kind: string, label: string][] = [['data', 'data']];
  if (models.length > 0) entries.push(['model', 'model'], ['continuum', 'continuum']);
  for (const kind of KINDS) {
    const isDrawn = table.features.some(
      (feature) =>
        feature.kind === kind &&
        feature.status === 'active' &&
        (models.length > 0 || feature.wavelength),
    );
    if (isDrawn) entries.push([kind, KIND_LABELS[kind]]);
  }
  select(node)
    .selectAll('span')
    .data(entries)
    .join('span')
    .attr('data-kind', ([kind]) => kind)
    .text(([, label]) => label);
}
