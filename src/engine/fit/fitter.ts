import type { Limits, Stop } from '../numerics/levenberg-marquardt.js';
import type { Estimate } from './layout.js';
import type { Problem } from './problem.js';

export interface Solution extends Estimate {
  readonly chi2: number;
  readonly iterations: number;
  readonly stop: Stop;
}

/**
 * Goes from `start` to the nearest minimum of χ² within the layout's bounds. It yields the lowest
 * χ² so far after each step, which is where a fit reports progress and can be cancelled.
 */
export type Fitter = (
  problem: Problem,
  start: Estimate,
  limits: Limits,
) => Generator<number, Solution>;
