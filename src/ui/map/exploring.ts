// The state of a cube's views, and their requests to whatever holds the cube.
import { Signal } from '@lumino/signaling';
import { setupOf, showRegion, type CubeSpectrum, type Region } from '../document.js';
import { messageOf } from '../format.js';
import type { Change, Store } from '../store.js';
import type { ViewState } from '../view-state.js';
import { byPower, choiceOf, COLLAPSED, nameSelected } from './choices.js';
import { Latest } from './latest.js';
import type { Catalogue, Choice, CubeOwner, Field, Look, News, Picture } from './types.js';

const USUAL_PERCENT = 99;

/** A picture with the choice that it is of; or the reason why there is none. */
export interface Shown {
  readonly choice: Choice;
  readonly picture: Picture | string;
}

/** Views read its fields, and draw when `changed` fires. */
export class Exploring {
  readonly changed = new Signal<this, void>(this);
  field: Field | null = null;
  look: Look = { choice: COLLAPSED, stretch: 'linear', limits: USUAL_PERCENT };
  shown: Shown | null = null;
  news: News | null = null;
  catalogue: Catalogue | null = null;
  /** What was last picked, while the document does not have it: it is on its way, or empty. */
  wanted: Region | null = null;
  /** Of the last request. */
  remark: string | null = null;
  private isDisposed = false;
  private readonly pictures: Latest<{ choice: Choice; edition?: number }, Picture>;
  private readonly spectra: Latest<Region, CubeSpectrum>;
  private readonly looks: Latest<Look, null>;

  constructor(
    readonly store: Store,
    private readonly owner: CubeOwner,
  ) {
    this.pictures = new Latest(
      ({ choice }) => owner.ask('picture', choice),
      ({ choice, edition }, picture) => {
        if (choice !== this.look.choice || edition !== this.news?.edition) return;
        this.shown = { choice, picture };
        this.changed.emit();
      },
    );
    this.spectra = new Latest((region) => owner.ask('spectrum', region), this.onSpectrum);
    this.looks = new Latest(
      (look) => owner.ask('look', look),
      () => {},
    );
    owner.onNews = (news) => this.onNews(news);
    owner.onConnection = (isConnected) => {
      if (isConnected) return void this.open();
      this.news &&= { ...this.news, runner: null };
      this.changed.emit();
    };
    store.viewChanged.connect(this.onView, this);
    store.documentChanged.connect(this.onDocument, this);
    void this.open();
  }

  /** Shows its spectrum, which auto-refit then fits. */
  pick(region: Region): void {
    [this.wanted, this.remark] = [region, null];
    this.spectra.ask(region);
    this.changed.emit();
  }

  /** Limits that were typed for one map mean nothing for another. */
  choose(choice: Choice): void {
    const { limits } = this.look;
    this.setLook({ choice, limits: typeof limits === 'number' ? limits : USUAL_PERCENT });
    this.refresh();
  }

  setLook(change: Partial<Look>): void {
    this.look = { ...this.look, ...change };
    this.looks.ask(this.look);
    this.changed.emit();
  }

  fitCube(): void {
    const { table, spectrum } = this.store.document;
    if (this.remark) this.wanted = this.remark = null;
    const params = { table: { ...table, fit: null }, setup: setupOf(spectrum) };
    this.owner.ask('fit', params).catch(this.onFailure);
  }

  cancel(): void {
    this.owner.ask('cancel', {}).catch(this.onFailure);
  }

  dispose(): void {
    this.isDisposed = true;
    this.wanted = this.owner.onNews = this.owner.onConnection = null;
    Signal.clearData(this);
  }

  private async open(): Promise<void> {
    const answer = await this.owner.ask('field', {}).catch(this.onFailure);
    if (!answer || this.isDisposed) return;
    const { look, ...field } = answer;
    this.field = field;
    if (look) this.look = look;
    else this.leaveCollapsed();
    this.refresh();
    this.changed.emit();
  }

  private refresh(): void {
    if (this.field) this.pictures.ask({ choice: this.look.choice, edition: this.news?.edition });
  }

  /** New maps are there to be seen. */
  private leaveCollapsed(): void {
    const { catalogue, store } = this;
    if (!catalogue || !this.field || this.look.choice.kind !== 'collapsed') return;
    const name =
      nameSelected(catalogue, store.view.selection) ?? byPower(catalogue, store.document.table)[0];
    this.choose(name ? choiceOf(catalogue, name, COLLAPSED) : { kind: 'figure', name: 'chi2' });
  }

  private onNews(news: News): void {
    const isNew = news.edition !== this.news?.edition;
    this.news = news;
    this.catalogue = news.catalogue ?? this.catalogue;
    if (isNew) this.leaveCollapsed();
    this.refresh();
    this.changed.emit();
  }

  private readonly onSpectrum = (region: Region, answer: CubeSpectrum | string): void => {
    if (region !== this.wanted) return;
    if (typeof answer === 'string') return this.setRemark(answer);
    this.store.dispatch(showRegion(answer));
  };

  private readonly onFailure = (error: unknown): void => this.setRemark(messageOf(error));

  private setRemark(remark: string | null): void {
    this.remark = remark;
    this.changed.emit();
  }

  private onView(_: Store, { selection }: Partial<ViewState>): void {
    const { catalogue } = this;
    const name = selection && catalogue && nameSelected(catalogue, selection);
    if (name) this.choose(choiceOf(catalogue, name, this.look.choice));
  }

  /** An undo also takes back a pick that is still on its way. */
  private onDocument(_: Store, { origin, action }: Change): void {
    const isPick = action?.region !== undefined;
    const isRefused = this.remark !== null && origin === 'edit';
    if (isPick || isRefused || origin === 'history') this.wanted = this.remark = null;
    this.changed.emit();
  }
}
