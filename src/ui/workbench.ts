import { Panel, type Widget } from '@lumino/widgets';
import { MasksPanel } from './masks/masks-panel.js';
import { Tabs } from './masks/tabs.js';
import type { Session } from './session.js';
import { StatusBar } from './status-bar.js';
import type { Store } from './store.js';
import { FeaturesTable } from './table/features-table.js';
import { bindHistoryKeys, shieldFromNotebook, takeFocusOnPress } from './toolbar/keyboard.js';
import { Toolbar } from './toolbar/toolbar.js';
import { Viewer } from './viewer/viewer.js';

export type Part = 'all' | 'table' | 'viewer';

export interface WorkbenchOptions {
  /** Whether it is a document, which fills its parent, and not an output in a notebook. */
  readonly fill?: boolean;
}

function panelOf(name: string, ...children: Widget[]): Panel {
  const panel = new Panel();
  panel.addClass(`pahlab-Workbench-${name}`);
  for (const child of children) panel.addWidget(child);
  return panel;
}

function tablesOf(store: Store): Panel {
  const [table, masks] = [new FeaturesTable(store), new MasksPanel(store)];
  return panelOf('tables', new Tabs(store, table, masks), panelOf('stack', table, masks));
}

/** One view of a session. It does not own the session, which other views may share. */
export class Workbench extends Panel {
  constructor(session: Session, part: Part = 'all', { fill = false }: WorkbenchOptions = {}) {
    super();
    const { store } = session;
    this.addClass('pahlab-Workbench');
    this.node.toggleAttribute('data-fill', fill);
    const body = panelOf('body');
    if (part !== 'table') body.addWidget(new Viewer(store));
    if (part !== 'viewer') {
      body.addWidget(tablesOf(store));
      this.addWidget(new Toolbar(session));
    }
    this.addWidget(new StatusBar(session));
    this.addWidget(body);

    takeFocusOnPress(this.node);
    bindHistoryKeys(this.node, store);
    if (!fill) shieldFromNotebook(this.node);
  }
}
