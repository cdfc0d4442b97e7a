import { Panel } from '@lumino/widgets';
import type { Session } from './session.js';
import { StatusBar } from './status-bar.js';
import { FeaturesTable } from './table/features-table.js';
import { Viewer } from './viewer/viewer.js';

export type Part = 'all' | 'table' | 'viewer';

/** One view of a session. It does not own the session, which other views may share. */
export class Workbench extends Panel {
  constructor(session: Session, part: Part = 'all', { fill = false } = {}) {
    super();
    this.addClass('pahlab-Workbench');
    this.node.toggleAttribute('data-fill', fill);
    this.addWidget(new StatusBar(session, { hasToolbar: part !== 'viewer' }));
    if (part !== 'table') this.addWidget(new Viewer(session.store));
    if (part !== 'viewer') this.addWidget(new FeaturesTable(session.store));
  }
}
