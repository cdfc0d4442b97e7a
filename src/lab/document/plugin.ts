// "Open With → pahlab". This part loads with JupyterLab; the rest when a file is opened.
import { ILayoutRestorer, type JupyterFrontEndPlugin } from '@jupyterlab/application';
import { WidgetTracker } from '@jupyterlab/apputils';
import { ABCWidgetFactory, DocumentWidget, type DocumentRegistry } from '@jupyterlab/docregistry';
import { IStateDB } from '@jupyterlab/statedb';
import { Panel } from '@lumino/widgets';
import { ReadSettings } from '../settings.js';
import { divert, SpectrumModelFactory } from './context.js';
import type { Services, SpectrumFile } from './spectrum-file.js';

const NAME = 'pahlab';
const FILE_TYPE = 'pahlab-spectrum';
/** JupyterLab's own file types, by name. */
const KNOWN_TYPES = { csv: '.csv', tsv: '.tsv', text: '.txt' };
const EXTENSIONS = ['.ipac', '.tbl', '.ecsv', '.fits', '.fit', '.dat'];

class SpectrumFactory extends ABCWidgetFactory<DocumentWidget> {
  /** "New View" gives a context a second widget. */
  private readonly files = new WeakMap<DocumentRegistry.Context, Promise<SpectrumFile>>();

  constructor(private readonly services: Services) {
    // It is the default for nothing, so a double click does what it did.
    super({ name: NAME, modelName: NAME, fileTypes: [FILE_TYPE, ...Object.keys(KNOWN_TYPES)] });
  }

  protected createNewWidget(context: DocumentRegistry.Context): DocumentWidget {
    const file = this.files.get(context) ?? this.open(context);
    this.files.set(context, file);
    const content = new Panel();
    content.addClass('pahlab-Document');
    return new DocumentWidget({ context, content, reveal: file.then((it) => it.showIn(content)) });
  }

  private open(context: DocumentRegistry.Context): Promise<SpectrumFile> {
    const file = Promise.all([import('./spectrum-file.js'), context.ready]).then(
      ([{ SpectrumFile }]) => new SpectrumFile(context, this.services),
    );
    divert(context, {
      save: async () => (await file).save(),
      revert: async () => (await file).load(),
      saveAs: async () => (await file).declineSaveAs(),
    });
    return file;
  }
}

export const documentsPlugin: JupyterFrontEndPlugin<void> = {
  id: 'pahlab:documents',
  description: 'Opens a spectrum file in the workbench, without a kernel.',
  autoStart: true,
  requires: [ReadSettings],
  optional: [ILayoutRestorer, IStateDB],
  activate(app, settings: ReadSettings, restorer: ILayoutRestorer | null, state: IStateDB | null) {
    const { docRegistry, serviceManager } = app;
    const factory = new SpectrumFactory({ contents: serviceManager.contents, settings, state });
    const gzipped = [...EXTENSIONS, ...Object.values(KNOWN_TYPES)].map((each) => `${each}.gz`);
    // The editor opens these too, and its menus should go on saying "Save File".
    const displayName = 'File';
    docRegistry.addFileType({
      name: FILE_TYPE,
      displayName,
      extensions: [...EXTENSIONS, ...gzipped],
    });
    docRegistry.addModelFactory(new SpectrumModelFactory());
    docRegistry.addWidgetFactory(factory);

    const tracker = new WidgetTracker<DocumentWidget>({ namespace: 'pahlab-documents' });
    factory.widgetCreated.connect((_, widget) => {
      widget.toolbar.hide();
      widget.title.icon = docRegistry.getFileType(FILE_TYPE)?.icon;
      widget.context.pathChanged.connect(() => void tracker.save(widget), widget);
      void tracker.add(widget);
    });
    void restorer?.restore(tracker, {
      command: 'docmanager:open',
      args: ({ context }) => ({ path: context.path, factory: NAME }),
      name: ({ context }) => context.path,
    });
  },
};
