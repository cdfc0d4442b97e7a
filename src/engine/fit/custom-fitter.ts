// A user's fitter sees plain least squares over one vector, and none of the engine's own types.
import { PahlabError, quote } from '../errors.js';
import { valueOfConstraint, type Constraint } from '../numerics/box.js';
import type { Column } from '../numerics/columns.js';
import type { Fitter } from './fitter.js';
import type { Estimate } from './layout.js';

/** Minimise the sum of the squared residuals, with `lower` ≤ x ≤ `upper`. Entries of x differ hugely in scale. */
export interface LeastSquaresProblem {
  /** Within the bounds and the constraints. */
  readonly start: Float64Array;
  readonly lower: Float64Array;
  readonly upper: Float64Array;
  /** The ties among strengths; usually there are none. */
  readonly constraints: readonly Constraint[];
  readonly maxIterations: number;
  /** Converged when a step can gain no more than this share of the sum. */
  readonly tolerance: number;
  residuals(x: ArrayLike<number>): Float64Array;
  /** For each entry of x, the derivative of every residual by it. */
  jacobian(x: ArrayLike<number>): Float64Array[];
}

export interface LeastSquaresSolution {
  readonly x: ArrayLike<number>;
  readonly iterations: number;
  readonly converged: boolean;
}

/** A generator may yield its sum of squares after each step, which reports progress and lets a fit be cancelled. */
export type CustomFitter = (
  problem: LeastSquaresProblem,
) => LeastSquaresSolution | Generator<number, LeastSquaresSolution>;

/** As a share of a constraint's terms. */
const CONSTRAINT_TOLERANCE = 1e-6;

function residualSlopes({ start, values, weights }: Column, rows: number): Float64Array {
  const slopes = new Float64Array(rows);
  values.forEach((value, i) => (slopes[start + i] = -value * (weights?.[start + i] ?? 1)));
  return slopes;
}

function breaks(constraint: Constraint, x: Float64Array): boolean {
  const miss = valueOfConstraint(constraint, x);
  const size = constraint.terms.reduce((sum, [j, factor]) => sum + Math.abs(factor * x[j]), 0);
  return (constraint.isEquality ? Math.abs(miss) : -miss) > CONSTRAINT_TOLERANCE * size;
}

export function adapted(name: string, solve: CustomFitter): Fitter {
  return function* (problem, start, limits) {
    const { strengthBox, shapeBox, emitters } = problem.layout;
    const { constraints = [] } = strengthBox;
    const join = (strengths: Float64Array, shape: Float64Array): Float64Array =>
      Float64Array.of(...strengths, ...shape);
    const [lower, upper] = [
      join(strengthBox.lower, shapeBox.lower),
      join(strengthBox.upper, shapeBox.upper),
    ];
    const moveTo = (given: ArrayLike<number>): Estimate & { chi2: number } => {
      const x = Float64Array.from(given);
      const [strengths, shape] = [x.subarray(0, emitters.length), x.subarray(emitters.length)];
      problem.setShape(shape);
      return { strengths, shape, chi2: problem.chi2(strengths) };
    };
    const answer = solve({
      ...limits,
      start: join(start.strengths, start.shape),
      lower: lower.slice(),
      upper: upper.slice(),
      constraints,
      residuals: (x) => (moveTo(x), problem.residuals.slice()),
      jacobian: (x) => (
        moveTo(x),
        [...problem.columns, ...problem.derivatives()].map((column) =>
          residualSlopes(column, problem.rows),
        )
      ),
    });
    const { x: given, iterations, converged } = 'x' in answer ? answer : yield* answer;
    const x = Float64Array.from(given);
    const isWithin =
      x.length === lower.length && x.every((value, j) => lower[j] <= value && value <= upper[j]);
    if (!isWithin || constraints.some((constraint) => breaks(constraint, x))) {
      throw new PahlabError(
        'option',
        `The fitter ${quote(name)} returned an x that breaks its bounds or constraints.`,
      );
    }
    return { ...moveTo(x), iterations, stop: converged ? 'converged' : 'max-iterations' };
  };
}
