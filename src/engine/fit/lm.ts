// Bounded Levenberg-Marquardt over strengths and shape together. It projects nothing out, which
// makes it slower than `separable` and a cross-check on it.
import { normalEquations } from '../numerics/gram.js';
import {
  levenbergMarquardt,
  type LeastSquares,
  type Linearization,
} from '../numerics/levenberg-marquardt.js';
import type { Fitter } from './fitter.js';
import type { Estimate } from './layout.js';
import { reachOf } from './shape.js';

export const lm: Fitter = function* (problem, start, limits) {
  const { layout } = problem;
  const { strengthBox, shapeBox, emitters } = layout;
  const join = (strengths: Float64Array, shape: Float64Array): Float64Array =>
    Float64Array.of(...strengths, ...shape);
  const split = (x: Float64Array): Estimate => ({
    strengths: x.subarray(0, emitters.length),
    shape: x.subarray(emitters.length),
  });
  const unlimited = new Float64Array(emitters.length).fill(Infinity);
  const search: LeastSquares = {
    lower: join(strengthBox.lower, shapeBox.lower),
    upper: join(strengthBox.upper, shapeBox.upper),
    constraints: strengthBox.constraints,
    evaluate(x) {
      const { shape, strengths } = split(x);
      problem.setShape(shape);
      const linearize = (): Linearization =>
        normalEquations([...problem.columns, ...problem.derivatives()], problem.residuals);
      return { cost: problem.chi2(strengths), linearize };
    },
    reach: (x) => join(unlimited, reachOf(layout.variables, split(x).shape)),
    noise: (chi2) => problem.noise(chi2),
  };
  const from = join(start.strengths, start.shape);
  const { x, cost, iterations, stop } = yield* levenbergMarquardt(search, from, limits);
  return { ...split(x), chi2: cost, iterations, stop };
};
