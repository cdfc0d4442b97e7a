import type { Action } from './document.js';
import { actionButton, element, showRows, type Row } from './dom.js';
import { StoreView } from './redraw.js';
import type { Session } from './session.js';
import type { Notice } from './store.js';
import { headlineOf, isOutOfDate, noticesOf, SEPARATOR } from './summary.js';
import { commandButton } from './toolbar/toolbar.js';

/** A fit that ends sooner than this after the last edit passes without a word. */
const SLOW_MS = 400;
/** As many as status.css shows before the list is opened. */
const NOTICES_IN_VIEW = 2;

type NamedNotice = Notice & { readonly name: string };

function noticeRow(
  { name, text, offers }: NamedNotice,
  take: (offer: Action) => void,
): Row<NamedNotice> {
  const buttons = (offers ?? []).map((offer) => actionButton(offer.name, () => take(offer)));
  const node = offers
    ? element('div', { 'data-offers': '' }, element('span', { title: text }, text), ...buttons)
    : element('div', {}, text);
  const show = ({ level }: Notice): void => {
    node.dataset.level = level;
    node.role = level === 'error' ? 'alert' : null;
  };
  return { node, name, show };
}

/** The state of the fit, and the notices. Its height never changes, so the plot never moves. */
export class StatusBar extends StoreView {
  private readonly headline = element('div', { class: 'pahlab-Status-headline', role: 'status' });
  private readonly cancel: HTMLElement;
  private readonly notices = element('div', {
    class: 'pahlab-Status-notices',
    role: 'group',
    'aria-label': 'Notices',
    'aria-live': 'polite',
  });
  private rows: Row<NamedNotice>[] = [];
  private isSlow = false;
  private timer = 0;

  constructor(private readonly session: Session) {
    super(session.store);
    this.addClass('pahlab-Status');
    this.cancel = commandButton(session, 'cancel');
    const pending = element('div', { class: 'pahlab-Status-pending' }, 'Waiting for the kernel…');
    const slot = element('div', { class: 'pahlab-Status-slot' }, this.notices);
    this.node.append(this.cancel, this.headline, slot, pending);
    this.store.documentChanged.connect(this.stopTimer, this);
    this.store.activityChanged.connect(this.flag, this);
    this.flag();
    this.render();
  }

  override dispose(): void {
    this.stopTimer();
    super.dispose();
  }

  protected render(): void {
    const { scene, activity } = this.store;
    const { isFitting } = activity;
    if (isFitting) {
      this.timer ||= window.setTimeout(() => {
        this.isSlow = this.store.activity.isFitting;
        this.schedule();
      }, SLOW_MS);
    } else {
      this.stopTimer();
      this.isSlow = false;
    }
    if (!this.isSlow && document.activeElement === this.cancel) this.handFocusOn();
    this.cancel.hidden = !this.isSlow;

    // A quick fit leaves the line as it was, and so a drag shows one χ² after another.
    if (isFitting && !this.isSlow && this.headline.hasChildNodes()) {
      if (!activity.notice && !activity.ownerProblem && !scene.problem) return;
    } else {
      const state = isFitting ? 'fitting' : isOutOfDate(scene) ? 'outdated' : 'current';
      this.showHeadline(headlineOf(scene, activity), state);
    }
    this.showNotices(noticesOf(scene, activity));
  }

  private showHeadline(text: string, state: string): void {
    const { headline } = this;
    headline.dataset.state = state;
    if (headline.textContent === text) return;
    const parts = text.split(SEPARATOR).map((part, i) => (i > 0 ? SEPARATOR + part : part));
    headline.replaceChildren(...parts.map((part) => element('span', {}, part)));
    headline.title = text;
  }

  /** Keyed by text, so that a screen reader hears each notice once. */
  private showNotices(notices: readonly Notice[]): void {
    const named = notices.map((notice) => ({
      ...notice,
      name: `${notice.offers?.length} ${notice.text}`,
    }));
    this.rows = showRows(this.notices, this.rows, named, (_, notice) =>
      noticeRow(notice, (offer) => this.take(offer)),
    );
    const more = notices.length - NOTICES_IN_VIEW;
    this.notices.dataset.more = more > 0 ? `+${more}` : '';
    this.notices.tabIndex = notices.length > 0 ? 0 : -1;
  }

  private take(offer: Action): void {
    this.handFocusOn();
    this.store.dispatch(offer);
    if (!this.store.view.autoRefit) void this.session.fitting.fit();
  }

  /** For a button that is about to go: the keyboard must stay in the workbench. */
  private handFocusOn(): void {
    this.node.closest<HTMLElement>('.pahlab-Workbench')?.focus({ preventScroll: true });
  }

  private flag(): void {
    const { isFitting, isPending } = this.store.activity;
    Object.assign(this.node.dataset, { fitting: isFitting, pending: isPending });
  }

  private stopTimer(): void {
    clearTimeout(this.timer);
    this.timer = 0;
  }
}
