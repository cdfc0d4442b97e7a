// The weighted model on the points, and its derivatives. It keeps what a change of shape leaves alone.
import { addScaled, combine, dot, type Column } from '../numerics/columns.js';
import { logSlopeAt, transmissionAt } from '../physics/geometry.js';
import { valueOf, type Layout, type Term } from './layout.js';
import type { Points } from './observation.js';
import { dependsOn, termColumn, termSlope } from './term-column.js';

export class Problem {
  readonly rows: number;
  /** Each emitter's weighted, attenuated flux for a unit strength, at the present shape. */
  readonly columns: Column[];
  /** The points' weights times the transmission, at the present shape. */
  readonly weights: Float64Array;
  /** As of the last `chi2`. */
  readonly residuals: Float64Array;
  /** The χ² of no model at all. */
  readonly signal: number;

  private readonly shape: Float64Array;
  private readonly depths: Column[];
  private readonly transmissions: Float64Array[];
  private readonly model: Float64Array;
  private strengths: Float64Array;
  /** By entry of the shape, the emitters and dimmers whose profiles it moves. */
  private readonly users: { emitters: number[]; dimmers: number[] }[];

  constructor(
    readonly layout: Layout,
    readonly points: Points,
  ) {
    const { emitters, dimmers, variables, start } = layout;
    this.rows = points.wavelength.length;
    this.signal = dot(points.target, points.target);
    this.shape = start.shape.slice();
    this.strengths = start.strengths;
    this.weights = points.weight.slice();
    this.residuals = new Float64Array(this.rows);
    this.model = new Float64Array(this.rows);
    this.columns = emitters.map((emitter) =>
      this.weighted(termColumn(emitter, points, this.shape)),
    );
    this.depths = dimmers.map((dimmer) => termColumn(dimmer, points, this.shape));
    this.transmissions = dimmers.map(() => new Float64Array(this.rows));
    const using = (terms: readonly Term[], k: number): number[] =>
      terms.map((_, j) => j).filter((j) => dependsOn(terms[j], k));
    this.users = variables.map((_, k) => ({
      emitters: using(emitters, k),
      dimmers: using(dimmers, k),
    }));
    this.dim(dimmers.keys());
  }

  /** The emitters whose profiles depend on an entry of the shape. */
  emittersOf(variable: number): readonly number[] {
    return this.users[variable].emitters;
  }

  /** An emitter's column at another shape, under the present attenuation. */
  columnAt(emitter: number, shape: Float64Array): Column {
    return this.weighted(termColumn(this.layout.emitters[emitter], this.points, shape));
  }

  setShape(shape: Float64Array): void {
    const { layout, points, columns, depths } = this;
    const changed = [...shape.keys()].filter((k) => shape[k] !== this.shape[k]);
    this.shape.set(shape);
    for (const j of new Set(changed.flatMap((k) => this.users[k].emitters))) {
      columns[j] = this.weighted(termColumn(layout.emitters[j], points, shape, columns[j].values));
    }
    const moved = new Set(changed.flatMap((k) => this.users[k].dimmers));
    for (const d of moved)
      depths[d] = termColumn(layout.dimmers[d], points, shape, depths[d].values);
    layout.dimmers.forEach(({ tau }, d) => changed.includes(tau.index) && moved.add(d));
    if (moved.size > 0) this.dim(moved);
  }

  /** At the present shape. Also sets `residuals`, and the strengths that `derivative` uses. */
  chi2(strengths: Float64Array): number {
    const { model, residuals, weights, rows } = this;
    const { target } = this.points;
    this.strengths = strengths;
    combine(this.columns, strengths, model);
    for (let i = 0; i < rows; i++) {
      model[i] *= weights[i];
      residuals[i] = target[i] - model[i];
    }
    return dot(residuals, residuals);
  }

  /** ∂(weighted model)/∂shape[variable], as of the last `chi2`. */
  derivative(variable: number): Column {
    const { layout, points, shape, depths } = this;
    const { emitters, dimmers } = this.users[variable];
    if (emitters.length > 0) return this.emissionDerivative(variable, emitters);
    if (dimmers.length === 0) {
      const d = layout.dimmers.findIndex(({ tau }) => tau.index === variable);
      return this.dimmingDerivative(d, 1, depths[d].values);
    }
    const [d] = dimmers;
    const slope = termSlope(layout.dimmers[d], points, shape, depths[d], variable);
    return this.dimmingDerivative(d, valueOf(layout.dimmers[d].tau, shape), slope);
  }

  derivatives(): Column[] {
    return this.layout.variables.map((_, k) => this.derivative(k));
  }

  /** The rounding error of a χ², from subtracting the model from the data. */
  noise(chi2: number): number {
    return 1e-14 * Math.sqrt(chi2 * this.signal) + 1e-26 * this.signal;
  }

  private weighted({ start, values }: Column): Column {
    return { start, values, weights: this.weights };
  }

  private dim(changed: Iterable<number>): void {
    const { weights, rows } = this;
    for (const d of changed) {
      const { geometry, tau: slot } = this.layout.dimmers[d];
      const [tau, depth, out] = [
        valueOf(slot, this.shape),
        this.depths[d].values,
        this.transmissions[d],
      ];
      for (let i = 0; i < rows; i++) out[i] = transmissionAt(geometry, tau * depth[i]);
    }
    weights.set(this.points.weight);
    for (const transmission of this.transmissions) {
      for (let i = 0; i < rows; i++) weights[i] *= transmission[i];
    }
  }

  private emissionDerivative(variable: number, emitters: readonly number[]): Column {
    const { layout, points, shape, columns, strengths } = this;
    const lit = emitters.filter((j) => strengths[j] !== 0);
    const start = Math.min(this.rows, ...lit.map((j) => columns[j].start));
    const end = Math.max(start, ...lit.map((j) => columns[j].start + columns[j].values.length));
    const values = new Float64Array(end - start);
    for (const j of lit) {
      const slope = termSlope(layout.emitters[j], points, shape, columns[j], variable);
      addScaled(values, columns[j].start - start, strengths[j], slope);
    }
    return this.weighted({ start, values });
  }

  /** For a change of factor · slope in dimmer d's optical depth. */
  private dimmingDerivative(d: number, factor: number, slope: Float64Array): Column {
    const { geometry, tau: slot } = this.layout.dimmers[d];
    const [tau, depth] = [valueOf(slot, this.shape), this.depths[d].values];
    const [model, transmission] = [this.model, this.transmissions[d]];
    const values = new Float64Array(this.rows);
    for (let i = 0; i < values.length; i++) {
      values[i] =
        factor * slope[i] * model[i] * logSlopeAt(geometry, tau * depth[i], transmission[i]);
    }
    return { start: 0, values };
  }
}
