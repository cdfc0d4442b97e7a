// The one state that every view of a workbench draws.
import { Signal } from '@lumino/signaling';
import type { Progress } from '../engine/index.js';
import type { Action, FitDocument } from './document.js';
import { messageOf } from './format.js';
import { sceneOf, type Scene } from './scene.js';

/** How the document is looked at. None of it is saved or reaches the model. */
export interface ViewState {
  /** Feature names. */
  readonly selection: ReadonlySet<string>;
}

export interface Notice {
  readonly level: 'info' | 'warning' | 'error';
  readonly text: string;
}

export interface Activity {
  readonly isFitting: boolean;
  readonly progress: Progress | null;
  /** The outcome of the last command. It goes when the document changes. */
  readonly notice: Notice | null;
  /** Whether the document's owner has yet to take a change made here. */
  readonly isPending: boolean;
  /** Why the document and its owner's copy may differ. It stays until the owner clears it. */
  readonly ownerProblem: string | null;
}

/** Each signal fires synchronously, after its part of the state has changed. */
export class Store {
  /** Carries the action, or null when the document came from its owner. */
  readonly documentChanged = new Signal<this, Action | null>(this);
  readonly viewChanged = new Signal<this, void>(this);
  readonly activityChanged = new Signal<this, void>(this);

  private _scene: Scene | null = null;
  private _view: ViewState = { selection: new Set() };
  private _activity: Activity = {
    isFitting: false,
    progress: null,
    notice: null,
    isPending: false,
    ownerProblem: null,
  };

  constructor(private _document: FitDocument) {}

  get document(): FitDocument {
    return this._document;
  }

  /** The document as it is shown, worked out once for all views. */
  get scene(): Scene {
    return (this._scene ??= sceneOf(this._document));
  }

  get view(): ViewState {
    return this._view;
  }

  get activity(): Activity {
    return this._activity;
  }

  /** A refused action changes nothing, and leaves its reason as the notice. */
  dispatch(action: Action): void {
    let next: FitDocument;
    try {
      next = action.apply(this._document);
    } catch (error) {
      return this.notify('error', messageOf(error));
    }
    this.setDocument(next, action);
  }

  /** Takes the document from its owner, such as a Python model. */
  load(document: FitDocument): void {
    this.setDocument(document, null);
  }

  setView(change: Partial<ViewState>): void {
    this._view = { ...this._view, ...change };
    this.viewChanged.emit();
  }

  select(names: Iterable<string>): void {
    this.setView({ selection: new Set(names) });
  }

  toggleSelected(name: string): void {
    const selection = new Set(this._view.selection);
    if (!selection.delete(name)) selection.add(name);
    this.select(selection);
  }

  setActivity(change: Partial<Activity>): void {
    this._activity = { ...this._activity, ...change };
    this.activityChanged.emit();
  }

  notify(level: Notice['level'], text: string): void {
    this.setActivity({ notice: { level, text } });
  }

  /** Disconnects every listener. */
  dispose(): void {
    Signal.clearData(this);
  }

  private setDocument(document: FitDocument, action: Action | null): void {
    this._document = document;
    this._scene = null;
    this.setActivity({ notice: null });
    this.documentChanged.emit(action);
    const { selection } = this._view;
    const kept = document.table.features.filter(({ name }) => selection.has(name));
    if (kept.length < selection.size) this.select(kept.map(({ name }) => name));
  }
}
