// A cube's map, with its pickers, colour bar, readout and "Fit cube".
import { regionOf } from '../document.js';
import { actionButton, element, setAttributes, setText, showRows, type Row } from '../dom.js';
import { StoreView } from '../redraw.js';
import type { Notice } from '../store.js';
import { isStatus, subjectNamed, titleOf } from './choices.js';
import { colourBar } from './colour-bar.js';
import { scaleOf } from './colours.js';
import type { Exploring, Shown } from './exploring.js';
import { MapPlot } from './map-plot.js';
import { Pickers } from './pickers.js';
import { progressOf, regionText, runText, spaxelText } from './readout.js';
import { editsSince } from './staleness.js';
import { StretchControls } from './stretch-controls.js';
import type { Look } from './types.js';

const HINT = 'Click a spaxel, or drag out an aperture, to fit its spectrum.';

type Note = Notice & { readonly name: string };

const part = (name: string, ...children: Node[]): HTMLElement =>
  element('div', { class: `pahlab-Map-${name}` }, ...children);

function noteRow(name: string, { text, level }: Note): Row<Note> {
  return { name, node: element('div', { 'data-level': level }, text), show: () => {} };
}

export class MapView extends StoreView {
  private readonly pickers: Pickers;
  private readonly stretch: StretchControls;
  private readonly plot: MapPlot;
  private readonly key = part('key');
  private readonly lines = [element('div'), element('div')];
  private readonly region = part('shown');
  private readonly button = actionButton('Fit cube', () => this.onButton());
  private readonly progress = element('progress', { 'aria-label': 'Spaxels fitted' });
  private readonly outcome = part('outcome');
  private readonly notes = part('notes');
  private rows: Row<Note>[] = [];
  private painted: { shown: Shown; look: Look } | null = null;

  constructor(private readonly cube: Exploring) {
    super(cube.store);
    this.addClass('pahlab-Map');
    setAttributes(this.node, { role: 'group', 'aria-label': 'Cube' });
    setAttributes(this.notes, { role: 'group', 'aria-label': 'Map notes', 'aria-live': 'polite' });
    this.region.ariaLive = 'polite';
    this.pickers = new Pickers(cube);
    this.stretch = new StretchControls(cube, () => this.schedule());
    this.plot = new MapPlot(cube, () => this.schedule());
    this.node.append(
      part('controls', ...this.pickers.nodes, this.stretch.node),
      part('picture', this.plot.node, this.key),
      part('readout', this.region, ...this.lines),
      part('run', part('row', this.button, this.progress, this.outcome), this.notes),
    );
    cube.changed.connect(this.schedule, this);
    this.render();
  }

  override dispose(): void {
    this.plot.dispose();
    super.dispose();
  }

  protected render(): void {
    this.pickers.update();
    this.paint();
    this.plot.draw();
    this.showReadout();
    this.showRun();
    const notes = this.notesOf().map((note) => ({ ...note, name: note.text }));
    this.rows = showRows(this.notes, this.rows, notes, noteRow);
    this.notes.tabIndex = notes.length > 0 ? 0 : -1;
  }

  /** Until the map that was chosen has come, the last one stays, with its own key. */
  private paint(): void {
    const { shown, look, news } = this.cube;
    const { painted } = this;
    if (shown?.choice !== look.choice || (shown === painted?.shown && look === painted.look))
      return;
    this.painted = { shown, look };
    const { choice, picture } = shown;
    const ramp = typeof picture === 'string' ? null : scaleOf(picture.values, look);
    const scale = isStatus(choice) ? 'status' : ramp;
    this.plot.paint(picture, scale, scale || news?.runner ? '' : 'No spaxel has a value.');
    this.key.replaceChildren(...colourBar(shown, scale, look.stretch));
    this.stretch.update(isStatus(choice) ? null : ramp, look !== painted?.look);
    this.node.dataset.map = titleOf(choice);
  }

  private showReadout(): void {
    const { cube, plot } = this;
    const region = plot.press?.region ?? regionOf(this.store.document.spectrum);
    if (!cube.field || !region) return;
    const { x, y } = cube.wanted ?? region;
    setText(this.region, regionText(region, cube.field));
    spaxelText(cube, plot.hovered ?? [x, y]).forEach((text, i) => setText(this.lines[i], text));
  }

  private showRun(): void {
    const { news } = this.cube;
    const runner = news?.runner ?? null;
    setText(this.button, runner === 'page' ? 'Cancel' : 'Fit cube');
    setAttributes(this.button, {
      'aria-label': runner === 'page' ? 'Cancel the fit of the cube' : null,
      'aria-disabled': runner === 'cell' || null,
      title: runner ? null : 'Fit every spaxel with this model, in the kernel',
    });
    const { done, total } = news ? progressOf(news) : { done: 0, total: 0 };
    this.progress.hidden = runner === null;
    setAttributes(this.progress, { max: total || 1, value: done < total ? done : null });
    setText(this.outcome, runText(news));
  }

  private notesOf(): Notice[] {
    const { news, remark, catalogue, look } = this.cube;
    const edits = catalogue ? editsSince(catalogue, this.store.document) : [];
    const stale = `These maps are out of date: the model's ${edits.join(' and ')} changed after they were made.`;
    const { choice } = look;
    const names = [
      ...('name' in choice ? [choice.name] : []),
      ...('over' in choice ? [choice.over] : []),
    ];
    const gaps = names.map((name) => {
      const note = catalogue && choice.kind !== 'figure' && subjectNamed(catalogue, name)?.note;
      return note ? `${name}: ${note}` : null;
    });
    const texts: [Notice['level'], (string | null | undefined)[]][] = [
      ['error', [this.stretch.problem, news?.error]],
      ['warning', [remark, edits.length > 0 ? stale : null, this.store.document.spectrum.caveat]],
      ['info', [catalogue ? null : HINT, ...new Set(gaps), ...(news?.warnings ?? [])]],
    ];
    return texts.flatMap(([level, all]) => all.flatMap((text) => (text ? { level, text } : [])));
  }

  private onButton(): void {
    const runner = this.cube.news?.runner;
    if (runner === 'page') this.cube.cancel();
    else if (!runner) this.cube.fitCube();
  }
}
