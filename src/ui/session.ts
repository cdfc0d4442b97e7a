// The commands that take time: fitting and saving.
import { Signal } from '@lumino/signaling';
import { writeTable, type Spectrum } from '../engine/index.js';
import type { WorkerClient } from '../hosts/worker-client.js';
import { acceptFit } from './document.js';
import { messageOf } from './format.js';
import type { Host } from './host.js';
import type { Store } from './store.js';

/** `M101.ipac` gives `M101_pahlab.ecsv`, without what a file system would refuse or hide. */
export function savedName({ segments }: Spectrum): string {
  const stem = (segments[0]?.label ?? '')
    .replace(/^.*[\\/]/s, '')
    .replace(/(\.[a-z]\w*)?(\.gz)?$/i, '')
    .replace(/[:*?"<>|\p{Cc}]/gu, '_')
    .replace(/^[.\s]+/, '');
  return `${stem || 'spectrum'}_pahlab.ecsv`;
}

/** Shared by the views of one document. It owns the store and the worker. */
export class Session {
  private running: AbortController | null = null;
  private isSaving = false;

  constructor(
    readonly store: Store,
    private readonly engine: WorkerClient,
    private readonly host: Host,
  ) {
    store.documentChanged.connect(this.dropStaleFit, this);
  }

  /** Replaces a running fit. It never rejects: a failure becomes the notice. */
  async fit(): Promise<void> {
    const { store } = this;
    this.running?.abort();
    const { signal } = (this.running = new AbortController());
    store.setActivity({ isFitting: true, progress: null, notice: null });
    try {
      const { table, spectrum } = store.document;
      const fitted = await this.engine.call(
        'fit',
        { table, spectrum },
        { signal, onProgress: (progress) => store.setActivity({ progress }) },
      );
      if (signal.aborted) return;
      this.endFit();
      store.dispatch(acceptFit(fitted));
    } catch (error) {
      if (signal.aborted) return;
      this.endFit();
      store.notify('error', messageOf(error));
    }
  }

  cancelFit(): void {
    if (this.running === null) return;
    this.endFit();
    this.store.notify('info', 'The fit was cancelled; nothing changed.');
  }

  /** Saves the table as it shows now. It never rejects: the outcome becomes the notice. */
  async save(): Promise<void> {
    if (this.isSaving) return;
    this.isSaving = true;
    const { store, host } = this;
    const { table } = store.scene;
    const name = savedName(store.document.spectrum);
    store.setActivity({ notice: null });
    try {
      const text = writeTable(table);
      const question = {
        title: 'Overwrite file?',
        body: `${name} already exists.`,
        accept: 'Overwrite',
      };
      if ((await host.fileExists(name)) && !(await host.confirm(question))) {
        return store.notify('info', `Not saved: ${name} is as it was.`);
      }
      const path = await host.saveFile(name, text);
      if (table.fit) store.notify('info', `Saved ${path}`);
      else store.notify('warning', `Saved ${path}, but its values are not those of a fit.`);
    } catch (error) {
      store.notify('error', `Could not save ${name}: ${messageOf(error)}`);
    } finally {
      this.isSaving = false;
    }
  }

  dispose(): void {
    this.running?.abort();
    this.engine.stop();
    this.store.dispose();
    Signal.clearData(this);
  }

  private endFit(): void {
    this.running?.abort();
    this.running = null;
    this.store.setActivity({ isFitting: false, progress: null });
  }

  /** A fit of an older document would undo the change that has just been made. */
  private dropStaleFit(): void {
    if (this.running === null) return;
    this.endFit();
    this.store.notify('warning', 'The model changed during the fit, which was stopped. Fit again.');
  }
}
