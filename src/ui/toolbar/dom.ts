// Small parts that the toolbar, the status line and the masks panel are made of.
import { Widget } from '@lumino/widgets';
import type { Store } from '../store.js';

type Attributes = Readonly<Record<string, string>>;

/** A string among the children is text, never markup. */
export function element<K extends keyof HTMLElementTagNameMap>(
  tag: K,
  attributes: Attributes = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[K] {
  const node = document.createElement(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

export function button(attributes: Attributes, ...children: (Node | string)[]): HTMLButtonElement {
  return element('button', { type: 'button', class: 'pahlab-Button', ...attributes }, ...children);
}

export function choice(label: string, options: Attributes): HTMLSelectElement {
  const items = Object.entries(options).map(([value, text]) => element('option', { value }, text));
  return element('select', { class: 'pahlab-Select', 'aria-label': label }, ...items);
}

export function textInput(attributes: Attributes): HTMLInputElement {
  const plain = { type: 'text', class: 'pahlab-Input', autocomplete: 'off', spellcheck: 'false' };
  return element('input', { ...plain, ...attributes });
}

export function toggleSwitch(attributes: Attributes = {}): HTMLInputElement {
  return element('input', {
    type: 'checkbox',
    role: 'switch',
    class: 'pahlab-Switch',
    ...attributes,
  });
}

const ICONS = {
  undo: 'M5.5 3 2.5 6l3 3M3 6h6.5a3.5 3.5 0 0 1 0 7H7',
  redo: 'M10.5 3l3 3-3 3M13 6H6.5a3.5 3.5 0 0 0 0 7H9',
  caret: 'M5 6.5l3 3 3-3',
  remove: 'M4.5 4.5l7 7M11.5 4.5l-7 7',
};

export function icon(name: keyof typeof ICONS): SVGElement {
  const [svg, path] = ['svg', 'path'].map((tag) =>
    document.createElementNS('http://www.w3.org/2000/svg', tag),
  );
  svg.setAttribute('class', 'pahlab-Icon');
  svg.setAttribute('viewBox', '0 0 16 16');
  svg.setAttribute('aria-hidden', 'true');
  path.setAttribute('d', ICONS[name]);
  svg.append(path);
  return svg;
}

/** Leaves equal text alone, so that it stays selected and is not read out again. */
export function setText(node: Node, text: string): void {
  if (node.textContent !== text) node.textContent = text;
}

export interface Row<T> {
  readonly node: HTMLElement;
  /** Of the item that it shows. A row that renames its item changes this, to stay its row. */
  name: string;
  show(item: T): void;
}

/** Gives `parent` one row for each item. Rows that stay are not moved, and so keep the focus. */
export function showRows<T extends { readonly name: string }>(
  parent: HTMLElement,
  rows: readonly Row<T>[],
  items: readonly T[],
  create: (name: string) => Row<T>,
): Row<T>[] {
  const next = items.map(({ name }) => rows.find((row) => row.name === name) ?? create(name));
  for (const row of rows) if (!next.includes(row)) row.node.remove();
  next.forEach((row, i) => {
    if (parent.children[i] !== row.node) parent.insertBefore(row.node, parent.children[i] ?? null);
    row.show(items[i]);
  });
  return next;
}

/** Redraws after any change to the store, once a frame. A subclass draws itself the first time. */
export abstract class StoreView extends Widget {
  private frame = 0;

  constructor(protected readonly store: Store) {
    super();
    store.documentChanged.connect(this.schedule, this);
    store.activityChanged.connect(this.schedule, this);
    store.viewChanged.connect(this.schedule, this);
  }

  protected abstract render(): void;

  protected schedule(): void {
    this.frame ||= requestAnimationFrame(() => {
      this.frame = 0;
      if (!this.isDisposed) this.render();
    });
  }
}
