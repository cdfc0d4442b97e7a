// A document with what acts on it: the worker that fits, and the host that keeps files.
import { writeTable } from '../engine/index.js';
import type { WorkerClient } from '../hosts/worker-client.js';
import { Fitting } from './fitting.js';
import { messageOf } from './format.js';
import type { Host } from './host.js';
import { Exploring } from './map/exploring.js';
import type { CubeOwner } from './map/types.js';
import { Measuring } from './measurements/measuring.js';
import type { Store } from './store.js';

/** `M101.ipac` gives `M101_pahlab.ecsv`, without what a file system would refuse or hide. */
export function savedName(label = '', ending = '.ecsv'): string {
  const stem = label
    .replace(/^.*[\\/]/s, '')
    .replace(/(\.[a-z]\w*)?(\.gz)?$/i, '')
    .replace(/[:*?"<>|\p{Cc}]/gu, '_')
    .replace(/^[.\s]+/, '');
  return `${stem || 'spectrum'}_pahlab${ending}`;
}

type Content = string | Uint8Array;

/** Shared by the views of one document. It owns the store and the worker. */
export class Session {
  readonly fitting: Fitting;
  readonly measuring: Measuring;
  /** Null unless the spectrum is one of a cube's. */
  readonly exploring: Exploring | null;
  private isWriting = false;

  constructor(
    readonly store: Store,
    private readonly engine: WorkerClient,
    readonly host: Host,
    cube: CubeOwner | null = null,
  ) {
    this.fitting = new Fitting(store, engine);
    this.measuring = new Measuring(store, engine);
    this.exploring = cube && new Exploring(store, cube);
  }

  /** Saves the table as it shows now, and resolves to whether it did. */
  async save(): Promise<boolean> {
    const { document, scene } = this.store;
    const isSaved = await this.write('.ecsv', () => writeTable(scene.table));
    if (isSaved) this.store.markSaved(document);
    return isSaved;
  }

  /**
   * Writes a file named after the spectrum, asking before it overwrites, and resolves to whether it
   * did. It never rejects: the outcome becomes the notice.
   */
  async write(ending: string, make: () => Content | Promise<Content>): Promise<boolean> {
    if (this.isWriting) return false;
    this.isWriting = true;
    const { store, host } = this;
    const { spectrum, table } = store.document;
    const name = savedName(spectrum.segments[0]?.label, ending);
    store.setActivity({ notice: null });
    try {
      const content = await make();
      const question = {
        title: 'Overwrite file?',
        body: `${name} already exists.`,
        accept: 'Overwrite',
      };
      if ((await host.fileExists(name)) && !(await host.confirm(question))) {
        store.notify('info', `Not saved: ${name} is as it was.`);
        return false;
      }
      const path = await host.saveFile(name, content);
      if (table.fit) store.notify('info', `Saved ${path}`);
      else store.notify('warning', `Saved ${path}, but its values are not those of a fit.`);
      return true;
    } catch (error) {
      store.notify('error', `Could not save ${name}: ${messageOf(error)}`);
      return false;
    } finally {
      this.isWriting = false;
    }
  }

  dispose(): void {
    this.fitting.dispose();
    this.measuring.dispose();
    this.exploring?.dispose();
    this.engine.stop();
    this.store.dispose();
  }
}
