// What the mouse and the keyboard do in the grid.
import { clamp, type Feature } from '../../engine/index.js';
import { namesOf } from './arrange.js';
import { COLUMNS, type Column } from './columns.js';
import type { Grid, Position } from './grid.js';
import { isEditable } from './group-cell.js';
import type { Listing, Row } from './listing.js';

export interface GridOwner {
  /** The cursor has moved, and `names` are to be the selection unless they are null. */
  moved(names: readonly string[] | null): void;
  /** `typed` is the character that began the edit. */
  edit(row: Row, column: Column, typed?: string): void;
}

const hasCommandKey = (event: MouseEvent | KeyboardEvent): boolean =>
  event.ctrlKey || event.metaKey;

export class GridInput {
  /** The key of the row where a Shift selection starts. */
  anchor: string | null = null;

  constructor(
    private readonly grid: Grid,
    private readonly listing: Listing,
    private readonly owner: GridOwner,
  ) {
    const { node } = grid;
    node.addEventListener('click', (event) => this.onClick(event));
    node.addEventListener('dblclick', ({ target }) => grid.positionOf(target) && this.edit());
    node.addEventListener('keydown', (event) => this.onKey(event));
    // A notebook would take a Shift-click to select cells.
    node.addEventListener('mousedown', (event) => event.shiftKey && event.stopPropagation());
  }

  private get row(): Row | undefined {
    return this.listing.rows[this.grid.cursor.row];
  }

  private get column(): Column {
    return COLUMNS[this.grid.cursor.column];
  }

  private onClick(event: MouseEvent): void {
    const position = this.grid.positionOf(event.target);
    if (!position) return;
    this.grid.setCursor(position);
    this.grid.focus();
    const { row, column, listing } = this;
    if (!row) listing.cycleSort(column);
    else if (event.target instanceof HTMLInputElement) listing.toggleMask(row.features);
    else if (event.shiftKey) this.extendSelection();
    else if (hasCommandKey(event)) this.toggleSelection();
    else if (row.group && column.id === 'name') listing.toggleFold(row.key);
    else this.selectRow();
  }

  private onKey(event: KeyboardEvent): void {
    const position = this.grid.positionOf(event.target);
    if (!position || event.altKey || event.isComposing) return;
    this.grid.setCursor(position);
    const target = this.destinationOf(event);
    const run = target ? () => this.move(target, event) : this.commandOf(event);
    if (!run) return;
    event.preventDefault();
    event.stopPropagation();
    run();
  }

  private destinationOf(event: KeyboardEvent): Position | undefined {
    const { row, column } = this.grid.cursor;
    const { visibleColumns: columns, rowsInView } = this.grid;
    const last = this.listing.rows.length - 1;
    const toRow = (to: number): Position => ({ row: clamp(to, -1, last), column });
    const toColumn = (to: number): Position => ({
      row,
      column: columns[clamp(to, 0, columns.length - 1)],
    });
    return new Map([
      ['ArrowUp', toRow(row - 1)],
      ['ArrowDown', toRow(row + 1)],
      ['PageUp', toRow(Math.max(row - rowsInView, 0))],
      ['PageDown', toRow(row + rowsInView)],
      ['ArrowLeft', toColumn(columns.indexOf(column) - 1)],
      ['ArrowRight', toColumn(columns.indexOf(column) + 1)],
      ['Home', hasCommandKey(event) ? toRow(0) : toColumn(0)],
      ['End', hasCommandKey(event) ? toRow(last) : toColumn(Infinity)],
    ]).get(event.key);
  }

  private commandOf(event: KeyboardEvent): (() => unknown) | undefined {
    const { listing, owner } = this;
    if (hasCommandKey(event)) {
      return new Map<string, () => unknown>([
        ['a', () => owner.moved(namesOf(listing.shown))],
        ['c', () => listing.copy()],
        [' ', () => this.toggleSelection()],
      ]).get(event.key.toLowerCase());
    }
    if (/^\S$/.test(event.key)) return () => this.edit(event.key);
    return new Map<string, () => unknown>([
      ['Enter', () => this.activate()],
      ['F2', () => this.edit()],
      [' ', () => (this.row ? listing.toggleMask(this.subjects(this.row)) : this.activate())],
      ['Delete', () => listing.removeSelected()],
      ['Escape', () => owner.moved([])],
    ]).get(event.key);
  }

  /** The selection if it has this row, or else the row alone. */
  private subjects({ features }: Row): readonly Feature[] {
    const { selection } = this.listing.store.view;
    return features.every(({ name }) => selection.has(name)) ? this.listing.selected : features;
  }

  private move(target: Position, event: KeyboardEvent): void {
    const isSameRow = target.row === this.grid.cursor.row;
    this.grid.setCursor(target);
    this.grid.focus();
    const keepsSelection = hasCommandKey(event) && event.key.startsWith('Arrow');
    if (isSameRow || !this.row) this.owner.moved(null);
    else if (event.shiftKey) this.extendSelection();
    else if (keepsSelection) this.owner.moved(null);
    else this.selectRow();
    this.grid.scrollToCursor();
  }

  private activate(): void {
    const { row, column, listing } = this;
    if (!row) listing.cycleSort(column);
    else if (column.id === 'use') listing.toggleMask(row.features);
    else if (isEditable(row, column)) this.edit();
    else if (row.group) listing.toggleFold(row.key);
    else this.selectRow();
  }

  private edit(typed?: string): void {
    const { row, column } = this;
    if (row && isEditable(row, column)) this.owner.edit(row, column, typed);
  }

  private selectRow(): void {
    this.anchor = this.row?.key ?? null;
    this.owner.moved(namesOf(this.row?.features ?? []));
  }

  private toggleSelection(): void {
    const names = namesOf(this.row?.features ?? []);
    const selection = [...this.listing.store.view.selection];
    const others = selection.filter((name) => !names.includes(name));
    const wasSelected = selection.length - others.length === names.length;
    this.anchor = this.row?.key ?? null;
    this.owner.moved(wasSelected ? others : [...others, ...names]);
  }

  private extendSelection(): void {
    const { rows } = this.listing;
    const here = this.grid.cursor.row;
    const start = rows.findIndex(({ key }) => key === this.anchor);
    if (start < 0) return this.selectRow();
    // An open group's heading must not bring in the members that lie beyond the range.
    const range = rows
      .slice(Math.min(start, here), Math.max(start, here) + 1)
      .filter(({ group }) => !group || group.isCollapsed);
    this.owner.moved(range.flatMap(({ features }) => namesOf(features)));
  }
}
