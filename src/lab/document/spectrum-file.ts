// A spectrum file that is open as a document: first a form, then a workbench.
import { showErrorMessage } from '@jupyterlab/apputils';
import { PathExt } from '@jupyterlab/coreutils';
import type { DocumentRegistry } from '@jupyterlab/docregistry';
import type { Contents } from '@jupyterlab/services';
import type { IStateDB } from '@jupyterlab/statedb';
import type { Panel, Widget } from '@lumino/widgets';
import type { FeatureTable, ReadResult, Spectrum } from '../../engine/index.js';
import { startWorker } from '../../hosts/start-worker.js';
import { WorkerClient } from '../../hosts/worker-client.js';
import { formatUnit, messageOf } from '../../ui/format.js';
import type { Host } from '../../ui/host.js';
import { savedName, Session } from '../../ui/session.js';
import { Store } from '../../ui/store.js';
import { Workbench } from '../../ui/workbench.js';
import { contentsHost, pathBeside, unlessMissing } from '../contents-host.js';
import { openViews } from '../open-views.js';
import type { ReadSettings } from '../settings.js';
import { answersIn, answersOf, inFormWords, readOptionsOf, type Answers } from './answers.js';
import { OpenForm, type Questions } from './form.js';
import { documentOf, Reader } from './reader.js';

export interface Services {
  readonly contents: Contents.IManager;
  readonly settings: ReadSettings;
  /** Keeps an open document's answers over a reload of the page. */
  readonly state: IStateDB | null;
}

function summaryOf({ segments: [{ wavelength, fluxUnit }] }: Spectrum): string {
  const finite = wavelength.filter((value) => value > 0 && value < Infinity).sort();
  const [low, high] = [finite[0], finite.at(-1)].map((value) => value?.toPrecision(3));
  const range = low ? ` from ${low} to ${high} µm` : '';
  return `${wavelength.length.toLocaleString('en')} points${range}, in ${formatUnit(fluxUnit)}`;
}

/** Lives as long as its context. It owns the session, which the context's views share. */
export class SpectrumFile {
  private readonly engine = new WorkerClient(startWorker);
  private readonly reader: Reader;
  private readonly panels = new Set<Panel>();
  private readonly loaded: Promise<void>;
  private session: Session | null = null;
  private questions: Questions | null = null;
  private stateKey: string;
  /** Those that the session was opened with. */
  private answers: Answers | undefined;

  constructor(
    private readonly context: DocumentRegistry.Context,
    private readonly services: Services,
  ) {
    const { contents } = services;
    const pathOf = (name: string): string => pathBeside(contents, context.path, name);
    this.reader = new Reader(contents, this.engine, pathOf);
    this.stateKey = `pahlab-answers:${context.path}`;
    context.pathChanged.connect(() => this.remember());
    context.disposed.connect(() => {
      this.session?.dispose();
      this.engine.stop();
      void services.state?.remove(this.stateKey);
    });
    this.loaded = context.isDisposed ? Promise.resolve() : this.load();
  }

  /** Keeps the form or the workbench in the panel, until the panel is disposed. */
  async showIn(panel: Panel): Promise<void> {
    await this.loaded;
    if (panel.isDisposed) return;
    this.panels.add(panel);
    panel.disposed.connect(() => this.panels.delete(panel));
    this.fill(panel);
  }

  /** Resolves to whether nothing is left unsaved. Save All calls it on unchanged documents too. */
  async save(): Promise<boolean> {
    if (this.session?.store.activity.isUnsaved) return this.session.save();
    this.session?.store.notify('info', 'There are no changes to save.');
    return true;
  }

  /** Reads the file afresh, and drops the session. */
  async load(): Promise<void> {
    const questions = await this.ask();
    if (this.context.isDisposed) return this.engine.stop();
    const previous = this.session;
    [this.session, this.questions] = [null, questions];
    this.refresh();
    previous?.dispose();
    const { known, warnings, saved, answers } = questions;
    // If the answers will not do, the form is there, and says why when it is submitted.
    if (known.instrument && known.redshift && warnings.length === 0 && saved === null) {
      await questions.submit(answers, false).catch(() => undefined);
    }
  }

  async declineSaveAs(): Promise<void> {
    const text = `pahlab never writes the spectrum. Save writes the fit beside it, as ${savedName(this.name)}. To keep it under another name, rename that file.`;
    await showErrorMessage('Save As is not offered', text);
  }

  private get name(): string {
    return PathExt.basename(this.context.localPath);
  }

  private async ask(): Promise<Questions> {
    const { name, reader, services } = this;
    const earlier = this.answers ?? ((await services.state?.fetch(this.stateKey)) as Answers);
    const fitName = savedName(name);
    const warnings: string[] = [];
    let error: unknown = null;
    const [read, saved] = await Promise.all([
      reader
        .spectrum(name, { ...earlier, instrument: '', redshift: '' })
        .catch((reason) => void (error = reason)),
      reader
        .savedFit(fitName)
        .catch(unlessMissing)
        .catch(
          (reason) =>
            void warnings.push(`Cannot continue from the saved fit. ${messageOf(reason)}`),
        ),
    ]);
    const known = read ? answersIn(read.spectrum) : {};
    const { pack, instrument } = services.settings();
    const offered = known.instrument ? { pack } : { pack, instrument };
    return {
      title: name,
      summary: read ? summaryOf(read.spectrum) : '',
      answers: { ...offered, ...earlier },
      known,
      error,
      warnings: [...(read?.warnings ?? []), ...(saved?.warnings ?? []), ...warnings],
      saved: saved ? { name: fitName, answers: answersOf(saved.table) } : null,
      submit: async (answers, isContinued) => {
        try {
          const result = await reader.spectrum(this.name, answers);
          const { table, warnings: notes } =
            isContinued && saved
              ? saved
              : { table: await reader.pack(answers.pack?.trim() ?? ''), warnings: [] };
          this.start(table, { ...result, warnings: [...result.warnings, ...notes] }, answers);
        } finally {
          // Closed meanwhile: reading has started the worker again.
          if (this.context.isDisposed) this.engine.stop();
        }
      },
    };
  }

  private start(table: FeatureTable, read: ReadResult, answers: Answers): void {
    if (this.context.isDisposed || this.session) return;
    const store = new Store(documentOf(table, read), this.services.settings().preferences);
    this.session = new Session(store, this.engine, this.hostFor(answers));
    this.answers = answers;
    this.remember();
    store.activityChanged.connect(() => (this.context.model.dirty = store.activity.isUnsaved));
    if (read.warnings.length > 0) store.notify('warning', inFormWords(read.warnings.join(' ')));
    this.refresh();
  }

  private hostFor(answers: Answers): Host {
    const { context } = this;
    const host = contentsHost(this.services.contents, () => context.path);
    return {
      ...host,
      get source() {
        return { path: context.localPath, options: readOptionsOf(answers) };
      },
    };
  }

  private remember(): void {
    const { state } = this.services;
    const key = `pahlab-answers:${this.context.path}`;
    if (key !== this.stateKey) void state?.remove(this.stateKey);
    this.stateKey = key;
    if (this.answers) void state?.save(key, this.answers);
  }

  private refresh(): void {
    this.context.model.dirty = false;
    for (const panel of this.panels) this.fill(panel);
  }

  private fill(panel: Panel): void {
    const hadFocus = panel.node.contains(document.activeElement);
    for (const widget of [...panel.widgets]) widget.dispose();
    const { session, questions } = this;
    let view: Widget;
    if (session) view = new Workbench(session, 'all', { fill: true });
    else if (questions) view = new OpenForm(questions);
    else return;
    panel.addWidget(view);
    if (session) openViews.add(view, session);
    // Shortcuts such as Ctrl+S need the focus to stay in the document.
    if (hadFocus) panel.node.focus();
  }
}
