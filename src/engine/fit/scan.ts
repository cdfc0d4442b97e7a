// χ² along one optical depth, with the best strengths at each. It can have several minima.
import { gram } from '../numerics/gram.js';
import type { Estimate, Layout } from './layout.js';
import type { Problem } from './problem.js';
import { bestStrengths } from './strengths.js';

export interface Sample extends Estimate {
  readonly tau: number;
  readonly chi2: number;
  /** dχ²/dτ */
  readonly slope: number;
}

/** Samples are evenly spaced in asinh(τ): linear near 0, and logarithmic where dimming saturates. */
export interface Stretch {
  readonly low: number;
  readonly high: number;
  readonly spacing: number;
}

const WIDE_SPACING = 0.4;
const FINE_SPACING = 0.07;
/** Samples within this share of the lowest χ² are on its plateau. */
const PLATEAU = 0.003;

export function wholeRange({ shapeBox }: Layout, variable: number): Stretch {
  return { low: shapeBox.lower[variable], high: shapeBox.upper[variable], spacing: WIDE_SPACING };
}

/**
 * Where χ² is nearly flat, strengths that leave or reach their bounds dent it with minima too
 * close together for the first scan. Null when the lowest sample stands alone.
 */
export function plateauOf(samples: readonly Sample[]): Stretch | null {
  const limit = (1 + PLATEAU) * Math.min(...samples.map(({ chi2 }) => chi2));
  const first = samples.findIndex(({ chi2 }) => chi2 <= limit);
  const last = samples.findLastIndex(({ chi2 }) => chi2 <= limit);
  if (first === last) return null;
  const [low, high] = [samples[first - 1] ?? samples[first], samples[last + 1] ?? samples[last]];
  return { low: low.tau, high: high.tau, spacing: FINE_SPACING };
}

/** Yields the lowest χ² so far after each sample. */
export function* scanDepth(
  problem: Problem,
  from: Estimate,
  variable: number,
  { low, high, spacing }: Stretch,
): Generator<number, Sample[]> {
  const span = Math.asinh(high) - Math.asinh(low);
  const steps = Math.max(2, Math.ceil(span / spacing));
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
