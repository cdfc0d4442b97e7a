// A local search cannot move a feature that has no strength, nor carry one across to a peak several
// widths away. This tries each shift, and each bounded centre and width, elsewhere in its range, as a matched filter.
import { clamp } from '../features/parameter.js';
import type { Column } from '../numerics/columns.js';
import type { Estimate } from './layout.js';
import type { Problem } from './problem.js';
import { reachOf } from './shape.js';
import { bestStrengths } from './strengths.js';

const MOST_TRIALS = 400;
/** For a width or an asymmetry, of a feature that has no strength. */
const MOST_DARK_TRIALS = 20;
/** An open delta_v is tried this far from 0, in km/s, or this many FWHM if that is further. */
const [OPEN_SHIFT, OPEN_WIDTHS] = [2000, 6];
/** A move must lower χ² by this share to be worth another search. */
const LEAST_GAIN = 1e-8;

interface Match {
  readonly column: Column;
  readonly strength: number;
  /** By how much this strength lowers the residuals' χ². */
  readonly gain: number;
}

function subtract(
  residuals: Float64Array,
  { start, values, weights }: Column,
  strength: number,
): void {
  values.forEach(
    (value, i) => (residuals[start + i] -= strength * value * (weights?.[start + i] ?? 1)),
  );
}

function match(
  problem: Problem,
  emitter: number,
  shape: Float64Array,
  residuals: Float64Array,
): Match {
  const column = problem.columnAt(emitter, shape);
  let [overlap, norm] = [0, 0];
  for (let i = 0; i < column.values.length; i++) {
    const value = column.values[i] * (column.weights?.[column.start + i] ?? 1);
    overlap += value * residuals[column.start + i];
    norm += value * value;
  }
  const { lower, upper } = problem.layout.strengthBox;
  const strength = clamp(norm > 0 ? overlap / norm : 0, lower[emitter], upper[emitter]);
  return { column, strength, gain: strength * (2 * overlap - strength * norm) };
}

/** An open range, but for a shift, gets no trials: a feature let loose would take on another's identity. */
function trialsFor(
  problem: Problem,
  { strengths }: Estimate,
  variable: number,
  reach: number,
): number[] {
  const { shapeBox, variables } = problem.layout;
  const { name, feature } = variables[variable];
  if (name === 'ratio' || name === 'scale') return [];
  const [lower, upper] = [shapeBox.lower[variable], shapeBox.upper[variable]];
  const furthest = name === 'delta_v' ? Math.max(OPEN_SHIFT, 2 * OPEN_WIDTHS * reach) : Infinity;
  const low =
    Number.isFinite(feature?.[name]?.min) || name === 'sigma_v'
      ? lower
      : Math.min(-furthest, upper);
  const high = upper < Infinity ? upper : Math.max(furthest, low);
  const emitters = problem.emittersOf(variable);
  const isDark = emitters.every((j) => strengths[j] === 0);
  const canHop = (name === 'wavelength' || name === 'delta_v') && high - low > 2 * reach;
  if (emitters.length === 0 || high - low === Infinity || !(isDark || canHop)) return [];
  const steps = clamp(Math.ceil((high - low) / reach), 2, canHop ? MOST_TRIALS : MOST_DARK_TRIALS);
  return Array.from({ length: steps + 1 }, (_, i) =>
    clamp(low + ((high - low) * i) / steps, low, high),
  );
}

/** Lines that have widened to reach a neighbour match their own peaks only once they are narrow again. */
function narrowed(problem: Problem, shape: Float64Array, shift: number): Float64Array[] {
  const { variables, shapeBox } = problem.layout;
  const [line] = problem.emittersOf(shift);
  const width = variables.findIndex(
    ({ name }, k) => name === 'sigma_v' && problem.emittersOf(k).includes(line),
  );
  if (variables[shift].name !== 'delta_v' || width < 0) return [];
  const narrow = shape.with(width, shapeBox.lower[width]);
  return shape[width] > reachOf(variables, narrow)[width] ? [narrow] : [];
}

/** A better place to search from, or null when there is none. */
export function relocate(problem: Problem, solution: Estimate): Estimate | null {
  const reach = reachOf(problem.layout.variables, solution.shape);
  const trials = [...reach].map((step, k) => trialsFor(problem, solution, k, step));
  if (trials.every((values) => values.length === 0)) return null;
  problem.setShape(solution.shape);
  const chi2 = problem.chi2(solution.strengths);
  const [residuals, strengths] = [problem.residuals.slice(), solution.strengths.slice()];
  const worthwhile = LEAST_GAIN * chi2 + problem.noise(chi2);
  let { shape } = solution;

  trials.forEach((values, variable) => {
    if (values.length === 0) return;
    const emitters = problem.emittersOf(variable);
    const rate = (at: Float64Array): { shape: Float64Array; matches: Match[]; gain: number } => {
      const matches = emitters.map((j) => match(problem, j, at, residuals));
      return { shape: at, matches, gain: matches.reduce((sum, { gain }) => sum + gain, 0) };
    };
    for (const j of emitters) subtract(residuals, problem.columnAt(j, shape), -strengths[j]);
    let best = rate(shape);
    for (const base of [shape, ...narrowed(problem, shape, variable)]) {
      for (const value of values) {
        const trial = rate(base.with(variable, value));
        if (trial.gain > best.gain + worthwhile) best = trial;
      }
    }
    shape = best.shape;
    best.matches.forEach(({ column, strength }, i) => {
      strengths[emitters[i]] = strength;
      subtract(residuals, column, strength);
    });
  });
  if (shape === solution.shape) return null;
  // The matches know nothing of ties.
  problem.setShape(shape);
  return { shape, strengths: bestStrengths(problem, strengths).x };
}
