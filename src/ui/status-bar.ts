import { Widget } from '@lumino/widgets';
import { select } from 'd3';
import type { Session } from './session.js';
import { headlineOf, noticesOf } from './summary.js';

/** The toolbar and the status line, with errors and warnings under them. */
export class StatusBar extends Widget {
  constructor(
    private readonly session: Session,
    { hasToolbar }: { hasToolbar: boolean },
  ) {
    super();
    this.addClass('pahlab-Status');
    const root = select(this.node);
    const line = root.append('div').attr('class', 'pahlab-Status-line');
    if (hasToolbar) {
      const toolbar = line.append('div').attr('role', 'toolbar').attr('aria-label', 'Workbench');
      const addButton = (label: string, title: string, run: () => unknown): void => {
        toolbar
          .append('button')
          .attr('type', 'button')
          .attr('data-command', label.toLowerCase())
          .attr('title', title)
          .text(label)
          .on('click', run);
      };
      addButton('Fit', 'Fit the active features to the spectrum', () => session.fitting.fit());
      addButton('Save', 'Save the Features table as ECSV', () => session.save());
      addButton('Cancel', 'Stop the fit', () => session.fitting.cancel());
    }
    line.append('div').attr('class', 'pahlab-Status-headline').attr('role', 'status');
    line.append('div').attr('class', 'pahlab-Status-pending').text('Waiting for the kernel…');
    root.append('div').attr('class', 'pahlab-Status-notices').attr('aria-live', 'polite');

    session.store.documentChanged.connect(this.render, this);
    session.store.activityChanged.connect(this.render, this);
    this.render();
  }

  private render(): void {
    const { scene, activity } = this.session.store;
    const root = select(this.node)
      .attr('data-fitting', activity.isFitting)
      .attr('data-pending', activity.isPending);
    root.select('[data-command=cancel]').property('hidden', !activity.isFitting);
    root.select('.pahlab-Status-headline').text(headlineOf(scene, activity));
    const notices = noticesOf(scene, activity);
    // Keyed by text, so that a screen reader hears each notice once.
    root
      .select('.pahlab-Status-notices')
      .selectAll<HTMLElement, (typeof notices)[number]>('div')
      .data(notices, ({ text }) => text)
      .join((enter) => enter.append('div').text(({ text }) => text))
      .attr('data-level', ({ level }) => level)
      .attr('role', ({ level }) => (level === 'error' ? 'alert' : null));
  }
}
