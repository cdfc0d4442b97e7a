import type { Frame, RegionMask } from '../../engine/index.js';
import { editMask, removeMask } from '../document.js';
import { button, choice, element, icon, setText, toggleSwitch, type Row } from '../dom.js';
import { formatCount } from '../format.js';
import type { Store } from '../store.js';
import { Field } from '../toolbar/field.js';
import { formatRanges, parseRanges } from './ranges.js';
import { tallyOf } from './tally.js';

export const FRAME_LABELS: Record<Frame, string> = { observed: 'observed', rest: 'rest' };

/** One mask, edited in place. */
export class MaskRow implements Row<RegionMask> {
  readonly node: HTMLElement;
  private readonly enabled = toggleSwitch({ 'aria-label': 'On', title: 'Switch on or off' });
  private readonly title: Field;
  private readonly ranges: Field;
  private readonly frame = choice(FRAME_LABELS, { 'aria-label': 'Frame' });
  private readonly invert = button({ title: 'Mask everything outside the ranges' }, 'Invert');
  private readonly count = element('span', { class: 'pahlab-Masks-count' });

  constructor(
    private readonly store: Store,
    public name: string,
  ) {
    const { enabled, frame, invert } = this;
    const mask = (): RegionMask | undefined =>
      store.document.table.masks.find((each) => each.name === this.name);
    const edit = (change: Partial<RegionMask>): void => store.dispatch(editMask(this.name, change));
    this.title = new Field(store, 'Name', (text) => {
      const reason = store.attempt(editMask(this.name, { name: text.trim() }));
      if (reason === null) this.name = text.trim();
      return reason;
    });
    this.ranges = new Field(store, 'Ranges in µm', (text) =>
      store.attempt(editMask(this.name, { ranges: parseRanges(text, mask()?.ranges) })),
    );
    enabled.addEventListener('change', () => edit({ enabled: enabled.checked }));
    frame.addEventListener('change', () => edit({ frame: frame.value as Frame }));
    invert.addEventListener('click', () => edit({ inverted: !mask()?.inverted }));
    const remove = button(
      { 'aria-label': 'Remove', title: 'Remove this mask', 'data-quiet': '' },
      icon('remove'),
    );
    remove.addEventListener('click', () => store.dispatch(removeMask(this.name)));
    this.node = element('div', { class: 'pahlab-Masks-row', role: 'group' });
    this.node.append(enabled, this.title.node, this.ranges.node, frame, invert, this.count, remove);
  }

  show(mask: RegionMask): void {
    this.node.ariaLabel = `Mask ${mask.name}`;
    this.enabled.checked = mask.enabled;
    this.title.show(mask.name);
    this.ranges.show(formatRanges(mask.ranges));
    this.frame.value = mask.frame;
    this.invert.ariaPressed = String(mask.inverted);
    const { masked } = tallyOf(this.store.document.spectrum, [mask]);
    setText(this.count, mask.enabled ? formatCount(masked, 'point') : 'off');
  }
}
