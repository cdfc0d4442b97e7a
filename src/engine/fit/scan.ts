// χ² along one optical depth, with the best strengths at each. It can have several minima.
import { gram } from '../numerics/gram.js';
import type { Estimate } from './layout.js';
import type { Problem } from './problem.js';
import { bestStrengths } from './strengths.js';

export interface Sample extends Estimate {
  readonly tau: number;
  readonly chi2: number;
  /** dχ²/dτ */
  readonly slope: number;
}

/** Samples are evenly spaced in asinh(τ): linear near 0, and logarithmic where dimming saturates. */
const SPACING = 0.4;

/** Yields the lowest χ² so far after each sample. */
export function* scanDepth(
  problem: Problem,
  from: Estimate,
  variable: number,
): Generator<number, Sample[]> {
  const { lower, upper } = problem.layout.shapeBox;
  const [low, high] = [lower[variable], upper[variable]];
  const span = Math.asinh(high) - Math.asinh(low);
  const steps = Math.max(2, Math.ceil(span / SPACING));
  const samples: Sample[] = [];
  let { strengths } = from;
  let lowest = Infinity;
  for (let i = 0; i <= steps; i++) {
    const tau =
      i === 0 ? low : i === steps ? high : Math.sinh(Math.asinh(low) + (span * i) / steps);
    const shape = from.shape.with(variable, tau);
    problem.setShape(shape);
    const { x, chi2 } = bestStrengths(problem, strengths);
    strengths = x;
    // At the best strengths their own change adds nothing to the slope.
    const pair = [problem.derivative(variable), { start: 0, values: problem.residuals }];
    samples.push({ tau, chi2, shape, strengths, slope: -2 * gram(pair, problem.rows, 1)[1] });
    yield (lowest = Math.min(lowest, chi2));
  }
  return samples;
}

/** The samples from which χ² falls into a minimum that no better sample leads to. */
export function valleysOf(samples: readonly Sample[]): Sample[] {
  return samples.filter(({ chi2, slope }, i) => {
    const step = slope < 0 ? 1 : -1;
    const next = samples[i + step];
    return !next || next.chi2 > chi2 || (next.chi2 === chi2 && step > 0);
  });
}
