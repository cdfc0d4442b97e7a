// Draws the header and the rows, in place.
import { formatNumber, type Feature, type FeatureTable } from '../../engine/index.js';
import { element, setAttributes, setText } from '../dom.js';
import { formatUnit } from '../format.js';
import type { Sort } from './arrange.js';
import { COLUMNS, isParameterColumn, type Cell, type Column } from './columns.js';
import { countOf, type Row } from './listing.js';

function createCell(tag: 'th' | 'td', column: Column, ...children: Node[]): HTMLElement {
  const attributes = {
    tabindex: -1,
    'data-column': column.id,
    class: isParameterColumn(column) ? 'pahlab-Table-number' : null,
  };
  const cell = element(tag, attributes, ...children);
  if (column.width) cell.style.setProperty('--pahlab-width', `${column.width}px`);
  return cell;
}

export function createHeader(): HTMLTableRowElement {
  const cells = COLUMNS.map((column) => {
    const cell = createCell('th', column, element('span', {}, column.title), element('small'));
    cell.setAttribute('scope', 'col');
    return cell;
  });
  return element('tr', {}, ...cells);
}

export function drawHeader(tr: HTMLTableRowElement, table: FeatureTable, sort: Sort | null): void {
  COLUMNS.forEach((column, i) => {
    setText(tr.cells[i].children[1], formatUnit(column.unit?.(table) ?? ''));
    setAttributes(tr.cells[i], { 'aria-sort': sort?.column === column ? sort.direction : null });
  });
}

export function createRow(): HTMLTableRowElement {
  const cells = COLUMNS.map((column) =>
    column.id === 'use'
      ? createCell('td', column, element('input', { type: 'checkbox', tabindex: -1 }))
      : createCell('td', column, element('span'), element('small')),
  );
  return element('tr', {}, ...cells);
}

function groupCell(column: Column, { features }: Row, group: NonNullable<Row['group']>): Cell {
  const { label, members, isCollapsed } = group;
  if (column.id === 'name') {
    return { text: label, tooltip: label, attributes: { 'aria-expanded': !isCollapsed } };
  }
  const active = members.filter(({ status }) => status === 'active');
  if (column.id === 'status') {
    const shown = features.length < members.length ? `, ${features.length} shown` : '';
    const outOf = active.length < members.length ? ` of ${members.length}` : '';
    const text = `${active.length}${outOf} active${shown}`;
    return { text, tooltip: text };
  }
  if (!column.total || !members.some((member) => column.isEditable?.(member))) return { text: '' };
  const total = column.total(members) ?? NaN;
  return { text: formatNumber(total), tooltip: `Sum over ${countOf(active)} in use` };
}

function drawCheckbox(box: HTMLInputElement, { features, group }: Row): void {
  const used = features.filter(({ status }) => status !== 'masked').length;
  box.checked = used > 0;
  box.indeterminate = used > 0 && used < features.length;
  setAttributes(box, {
    'aria-label': `Use ${group?.label ?? features[0].name}`,
    title: used > 0 ? 'Mask' : 'Unmask',
  });
}

/** Features are immutable, so a row that shows the same one needs no new text. */
const drawn = new WeakMap<HTMLTableRowElement, Feature>();

export function drawRow(tr: HTMLTableRowElement, row: Row, hasResults: boolean): void {
  const { group } = row;
  const [feature] = row.features;
  const isCurrent = !group && drawn.get(tr) === feature;
  drawn.set(tr, feature);
  setAttributes(tr, {
    'data-kind': feature.kind,
    ...(group
      ? { 'data-group': feature.group }
      : { 'data-name': feature.name, 'data-status': feature.status }),
  });
  COLUMNS.forEach((column, i) => {
    const td = tr.cells[i];
    const [first, second] = td.children;
    if (first instanceof HTMLInputElement) return drawCheckbox(first, row);
    if (isCurrent) return;
    const cell = group ? groupCell(column, row, group) : column.cell(feature, hasResults);
    setText(first, cell.text);
    setText(second, cell.aside ? ` ${cell.aside}` : '');
    setAttributes(td, {
      title: cell.tooltip || null,
      'aria-readonly': Boolean(group) || !column.isEditable?.(feature),
      ...cell.attributes,
    });
  });
}
