import { Widget } from '@lumino/widgets';
import { select, type Selection } from 'd3';
import type { Feature } from '../../engine/index.js';
import type { Store } from '../store.js';
import { COLUMNS, toggleMask } from './columns.js';

type Rows = Selection<HTMLTableRowElement, Feature, HTMLTableSectionElement, unknown>;

/** The Features table, as an ARIA grid whose rows take the focus. */
export class FeaturesTable extends Widget {
  private readonly head: HTMLTableSectionElement;
  private readonly body: HTMLTableSectionElement;

  constructor(private readonly store: Store) {
    super();
    this.addClass('pahlab-Table');
    const grid = this.node.appendChild(document.createElement('table'));
    select(grid)
      .attr('role', 'grid')
      .attr('aria-label', 'Features')
      .attr('aria-multiselectable', true)
      .attr('data-lm-suppress-shortcuts', true);
    this.head = grid.createTHead();
    this.head.insertRow();
    this.body = grid.createTBody();

    store.documentChanged.connect(this.render, this);
    store.viewChanged.connect(this.showSelection, this);
    this.render();
  }

  private get rows(): Rows {
    return select(this.body).selectAll('tr');
  }

  private render(): void {
    const { store } = this;
    const { table } = store.scene;
    select(this.head.rows[0])
      .selectAll('th')
      .data(COLUMNS)
      .join('th')
      .attr('scope', 'col')
      .attr('data-column', ({ id }) => id)
      .classed('pahlab-Table-number', ({ isNumeric }) => isNumeric === true)
      .text(({ title }) => `${title} `)
      .append('small')
      .text(({ unit }) => unit?.(table) ?? '');

    this.rows
      .data(table.features, ({ name }) => name)
      .join('tr')
      .attr('data-name', ({ name }) => name)
      .attr('data-kind', ({ kind }) => kind)
      .attr('data-status', ({ status }) => status)
      .on('click', (event: MouseEvent, feature) => this.onClick(event, feature))
      .on('keydown', (event: KeyboardEvent, feature) => this.onKey(event, feature))
      .each((feature, index, rows) => {
        select(rows[index] as HTMLTableRowElement)
          .selectAll<HTMLElement, unknown>('td')
          .data(COLUMNS)
          .join('td')
          .attr('data-column', ({ id }) => id)
          .classed('pahlab-Table-number', ({ isNumeric }) => isNumeric === true)
          .each((column, i, cells) => column.render(cells[i] as HTMLElement, feature, store));
      });
    this.markSelection();
  }

  /** Gives the row that was selected last, which is also the grid's one tab stop. */
  private markSelection(): HTMLElement | null {
    const { selection } = this.store.view;
    const last = [...selection].at(-1);
    const rows = this.rows.attr('aria-selected', ({ name }) => selection.has(name));
    const current = rows.filter(({ name }) => name === last).node();
    rows.attr('tabindex', -1);
    (current ?? rows.node())?.setAttribute('tabindex', '0');
    return current;
  }

  /** Scrolls the table alone: `scrollIntoView` would move the notebook too. */
  private showSelection(): void {
    const row = this.markSelection();
    if (row === null) return;
    const highest = row.offsetTop - this.head.offsetHeight;
    const lowest = row.offsetTop + row.offsetHeight - this.node.clientHeight;
    this.node.scrollTop = Math.min(Math.max(this.node.scrollTop, lowest), highest);
  }

  private onClick(event: MouseEvent, { name }: Feature): void {
    if (event.target instanceof HTMLInputElement) return;
    if (event.ctrlKey || event.metaKey) this.store.toggleSelected(name);
    else this.store.select([name]);
  }

  private onKey(event: KeyboardEvent, feature: Feature): void {
    const rows = this.rows;
    const features = rows.data();
    const moveTo = (index: number): void => {
      if (features[index] === undefined) return;
      this.store.select([features[index].name]);
      rows.nodes()[index].focus({ preventScroll: true });
    };
    const here = features.indexOf(feature);
    const handler = new Map([
      ['ArrowUp', () => moveTo(here - 1)],
      ['ArrowDown', () => moveTo(here + 1)],
      ['Home', () => moveTo(0)],
      ['End', () => moveTo(features.length - 1)],
      ['Enter', () => moveTo(here)],
      ['Escape', () => this.store.select([])],
      [' ', () => toggleMask(this.store, feature)],
    ]).get(event.key);
    if (handler === undefined) return;
    event.preventDefault();
    event.stopPropagation();
    handler();
  }
}
