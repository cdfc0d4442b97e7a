// The optical depth of one attenuation, with a switch that frees or fixes it.
import {
  clamp,
  fixed,
  isFixed,
  PahlabError,
  rangeOf,
  type Feature,
  type Parameter,
} from '../../engine/index.js';
import { editParameter } from '../document.js';
import { element, toggleSwitch, type Row } from '../dom.js';
import type { Store } from '../store.js';
import { Scrubber } from './scrubber.js';

const OPEN: Parameter = { val: 0, min: 0, max: Infinity };

/** Each tau as it last was when free. A fixed parameter has no bounds of its own to go back to. */
const lastFree = new WeakMap<Store, Map<string, Parameter>>();

export class TauControl implements Row<Feature> {
  readonly node: HTMLElement;
  private readonly scrubber: Scrubber;
  private readonly free: HTMLInputElement;
  private readonly state = element('span', { 'aria-hidden': 'true' });
  private readonly memory: Map<string, Parameter>;

  constructor(
    private readonly store: Store,
    public name: string,
  ) {
    this.memory = lastFree.get(store) ?? new Map<string, Parameter>();
    lastFree.set(store, this.memory);
    this.scrubber = new Scrubber(store, {
      label: `Tau of ${name}`,
      symbol: `τ ${name}`,
      step: 0.1,
      digits: 4,
      value: () => this.tau.val,
      range: () => (this.staysFree ? rangeOf(this.tau) : [this.lowest, Infinity]),
      edit: (val) => editParameter(name, 'tau', this.withValue(val)),
    });
    this.free = toggleSwitch({ 'aria-label': `Tau of ${name} is free` });
    this.free.addEventListener('change', () => this.setFree(this.free.checked));
    const title = 'A fit finds a free tau, and keeps a fixed one';
    const toggle = element('label', { class: 'pahlab-Toggle', title }, this.free, this.state);
    this.node = element('div', { class: 'pahlab-Tau' }, this.scrubber.node, toggle);
  }

  show(): void {
    const { tau } = this;
    if (!isFixed(tau)) this.memory.set(this.name, tau);
    this.free.checked = !isFixed(tau);
    this.state.textContent = isFixed(tau) ? 'fixed' : 'free';
    this.scrubber.render();
  }

  private get tau(): Parameter {
    return this.store.document.table.features.find(({ name }) => name === this.name)?.tau ?? OPEN;
  }

  private get bounds(): Parameter {
    return this.memory.get(this.name) ?? OPEN;
  }

  private get lowest(): number {
    return Math.min(0, rangeOf(this.bounds)[0]);
  }

  /** Under auto-refit, a free tau would snap back from the value that the user gave it. */
  private get staysFree(): boolean {
    return !isFixed(this.tau) && !this.store.view.autoRefit;
  }

  private withValue(val: number): Parameter {
    if (this.staysFree) return { ...this.tau, val };
    if (val >= this.lowest) return fixed(val);
    throw new PahlabError('table', `Tau of ${this.name} is ${val}; give ${this.lowest} or more.`);
  }

  private setFree(isFree: boolean): void {
    const { name, tau, bounds } = this;
    const next = isFree ? { ...bounds, val: clamp(tau.val, ...rangeOf(bounds)) } : fixed(tau.val);
    const { apply } = editParameter(name, 'tau', next);
    this.store.dispatch({ name: `${isFree ? 'Free' : 'Fix'} tau of ${name}`, apply });
  }
}
