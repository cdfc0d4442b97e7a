// The table's columns: each draws its own cells.
import { select } from 'd3';
import {
  NO_GROUP,
  formatNumber,
  formatParameter,
  isFixed,
  isHidden,
  powerUnitOf,
  type Feature,
  type FeatureTable,
  type ParameterName,
} from '../../engine/index.js';
import { maskFeatures } from '../document.js';
import { KIND_LABELS, formatUnit } from '../format.js';
import type { Store } from '../store.js';

export interface Column {
  /** The `data-column` of its cells. */
  readonly id: string;
  readonly title: string;
  readonly isNumeric?: boolean;
  unit?(table: FeatureTable): string;
  /** Called again on the same cell whenever the table changes. */
  render(cell: HTMLElement, feature: Feature, store: Store): void;
}

export function toggleMask(store: Store, { name, status }: Feature): void {
  store.dispatch(maskFeatures([name], status !== 'masked'));
}

function textColumn(id: string, title: string, textOf: (feature: Feature) => string): Column {
  return {
    id,
    title,
    render(cell, feature) {
      cell.textContent = cell.title = textOf(feature);
    },
  };
}

function parameterColumn(id: ParameterName, title: string, unit?: Column['unit']): Column {
  const digits = id === 'wavelength' ? 6 : 4;
  return {
    id,
    title,
    unit,
    isNumeric: true,
    render(cell, feature) {
      const parameter = feature[id];
      const shown = isHidden(feature, id) ? undefined : parameter;
      select(cell)
        .text(shown ? formatNumber(shown.val, digits) : parameter ? '--' : '')
        .attr('title', shown ? formatParameter(shown, 8) : null)
        .attr('data-fixed', shown ? isFixed(shown) : null);
    },
  };
}

const USE_COLUMN: Column = {
  id: 'use',
  title: 'Use',
  render(cell, feature, store) {
    const isMasked = feature.status === 'masked';
    select(cell)
      .selectAll('input')
      .data([feature])
      .join('input')
      .attr('type', 'checkbox')
      .attr('tabindex', -1)
      .attr('aria-label', `Use ${feature.name}`)
      .attr('title', isMasked ? 'Unmask' : 'Mask')
      .property('checked', !isMasked)
      .on('change', () => toggleMask(store, feature));
  },
};

const STATUS_COLUMN: Column = {
  id: 'status',
  title: 'Status',
  render(cell, { status, note }) {
    const content = select(cell).text('');
    content.append('span').attr('class', 'pahlab-Table-badge').text(status);
    if (note) content.append('span').attr('class', 'pahlab-Table-reason').text(` ${note}`);
  },
};

export const COLUMNS: readonly Column[] = [
  USE_COLUMN,
  textColumn('name', 'Name', ({ name }) => name),
  textColumn('group', 'Group', ({ group }) => (group === NO_GROUP ? '' : group)),
  textColumn('kind', 'Kind', ({ kind }) => KIND_LABELS[kind]),
  parameterColumn('temperature', 'T', () => 'K'),
  parameterColumn('tau', 'τ'),
  parameterColumn('wavelength', 'Rest λ', () => 'µm'),
  parameterColumn('fwhm', 'FWHM', () => 'µm'),
  parameterColumn('power', 'Power', ({ fluxUnit }) =>
    fluxUnit === null ? '' : formatUnit(powerUnitOf(fluxUnit)),
  ),
  STATUS_COLUMN,
];
