import type { Widget } from '@lumino/widgets';
import { button, element, setText } from '../dom.js';
import { StoreView } from '../redraw.js';
import type { Store } from '../store.js';
import { describeTally, tallyOf } from './tally.js';

/** Chooses between the Features table and the masks, which share a place beside the plot. */
export class Tabs extends StoreView {
  private readonly badge = element('span', { class: 'pahlab-Tabs-badge' });
  private readonly tally = element('span', { class: 'pahlab-Tabs-tally' });
  private readonly tabs = [['Features'], ['Masks', ' ', this.badge]].map((face) =>
    button({ class: 'pahlab-Tabs-tab', role: 'tab' }, ...face),
  );

  constructor(
    store: Store,
    private readonly table: Widget,
    private readonly masks: Widget,
  ) {
    super(store);
    this.addClass('pahlab-Tabs');
    this.tabs.forEach((tab, i) => {
      tab.addEventListener('click', () => this.choose(i));
      tab.addEventListener('keydown', (event) => {
        if (event.key !== 'ArrowLeft' && event.key !== 'ArrowRight') return;
        event.preventDefault();
        this.choose(1 - i);
        this.tabs[1 - i].focus();
      });
    });
    this.node.append(element('div', { role: 'tablist' }, ...this.tabs), this.tally);
    this.choose(0);
    this.render();
  }

  protected render(): void {
    const { spectrum, table } = this.store.document;
    const tally = tallyOf(spectrum, table.masks);
    const isTelling = table.masks.length > 0 || tally.flagged > 0;
    setText(this.badge, table.masks.length > 0 ? String(table.masks.length) : '');
    setText(this.tally, isTelling ? describeTally(tally) : '');
  }

  private choose(index: number): void {
    this.tabs.forEach((tab, i) => {
      tab.ariaSelected = String(i === index);
      tab.tabIndex = i === index ? 0 : -1;
    });
    // The table keeps its place under the masks, and with it its height and scroll position.
    this.table.node.inert = index !== 0;
    this.masks.setHidden(index === 0);
  }
}
