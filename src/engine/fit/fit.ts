// A whole fit: find the valleys of χ², search each with the named fitter, and keep the deepest.
import { PahlabError, quote } from '../errors.js';
import type { FeatureTable } from '../features/table.js';
import type { Stop } from '../numerics/levenberg-marquardt.js';
import type { Spectrum } from '../spectrum/spectrum.js';
import { depthWarnings } from './depth-warnings.js';
import type { Fitter, Solution } from './fitter.js';
import { DEFAULT_FITTER, fitterNamed } from './fitters.js';
import { withEstimate, type Estimate, type Layout } from './layout.js';
import type { FitOptions, Progress } from './options.js';
import { prepare } from './prepare.js';
import type { Problem } from './problem.js';
import { relocate } from './relocate.js';
import { findStarts } from './starts.js';

const DEFAULT_MAXITER = 1000;
/** A search ends when a step can gain no more than this share of χ². */
const TOLERANCE = 1e-10;
const MOST_RELOCATIONS = 10;

const REASONS: Record<Stop, string> = {
  converged: 'χ² is at its minimum',
  'no-descent': 'no step lowers χ² further',
  'max-iterations': 'maxiter was reached',
};

/** Milliseconds, from the finest clock that the host has. */
function now(): number {
  return ((globalThis as { performance?: { now(): number } }).performance ?? Date).now();
}

function checkMaxiter(maxiter: unknown): number {
  if (typeof maxiter === 'number' && Number.isInteger(maxiter) && maxiter > 0) return maxiter;
  throw new PahlabError('option', `maxiter is ${quote(maxiter)}; give a whole number above 0.`);
}

function* reporting<T>(
  stage: Progress['stage'],
  steps: Generator<number, T>,
): Generator<Progress, T> {
  let chi2 = Infinity;
  for (let iteration = 1; ; iteration++) {
    const step = steps.next();
    if (step.done) return step.value;
    chi2 = Math.min(chi2, step.value);
    yield { stage, iteration, chi2 };
  }
}

/** All the searches share `maxiter`; if one is cut short, so is the fit. */
function* deepestMinimum(
  problem: Problem,
  fitter: Fitter,
  [first, ...rivals]: readonly Estimate[],
  maxiter: number,
): Generator<number, Solution> {
  let best = yield* fitter(problem, first, { maxIterations: maxiter, tolerance: TOLERANCE });
  for (let round = 0; round < rivals.length + MOST_RELOCATIONS; round++) {
    if (best.stop === 'max-iterations') break;
    const start = rivals.at(round) ?? relocate(problem, best);
    if (!start) break;
    const maxIterations = maxiter - best.iterations;
    const found = yield* fitter(problem, start, { maxIterations, tolerance: TOLERANCE });
    const winner = found.chi2 < best.chi2 - problem.noise(best.chi2) ? found : best;
    const stop = found.stop === 'max-iterations' ? found.stop : winner.stop;
    best = { ...winner, stop, iterations: best.iterations + found.iterations };
    if (winner !== found && round >= rivals.length) break;
  }
  return best;
}

function countFree({ variables, strengthBox: { lower, upper } }: Layout): number {
  return variables.length + lower.filter((low, j) => low < upper[j]).length;
}

/** A fit that pauses after each step. To cancel it, stop asking for steps. */
export function* fitSteps(
  given: FeatureTable,
  spectrum: Spectrum,
  options?: FitOptions | null,
): Generator<Progress, FeatureTable> {
  const began = now();
  const fitterName = options?.fitter ?? DEFAULT_FITTER;
  const fitter = fitterNamed(fitterName);
  const maxiter = checkMaxiter(options?.maxiter ?? DEFAULT_MAXITER);
  const { table, observation, problem } = prepare(given, spectrum, options ?? {});
  const { layout, rows: points } = problem;

  const { estimates, scans } = yield* reporting('scan', findStarts(problem));
  const best = yield* reporting('search', deepestMinimum(problem, fitter, estimates, maxiter));
  const { chi2, iterations, stop } = best;
  if (!Number.isFinite(chi2) || !best.strengths.every(Number.isFinite)) {
    throw new PahlabError(
      'spectrum',
      'χ² overflows; check the flux, σ and the fixed values for extremes.',
    );
  }

  const free = countFree(layout);
  const dof = points - free;
  const scatter = chi2 / Math.max(dof, 1);
  const variance = spectrum.segments[0].sigma ? Math.max(1, scatter) : scatter;
  const warnings = [...observation.warnings, ...depthWarnings(layout, best, scans, variance)];
  if (dof <= 0) {
    warnings.push(`${points} points cannot determine ${free} free parameters; fix or mask some.`);
  }
  const converged = stop !== 'max-iterations';
  if (!converged)
    warnings.push(`The fit stopped short of the minimum; raise maxiter above ${maxiter}.`);
  const [reason, seconds] = [REASONS[stop], (now() - began) / 1000];
  return {
    ...withEstimate(table, layout, best),
    fit: {
      chi2,
      points,
      dof,
      converged,
      reason,
      iterations,
      seconds,
      warnings,
      fitter: fitterName,
    },
  };
}

/** The fitted table. To cancel the fit, throw from `onProgress`. */
export function fit(
  table: FeatureTable,
  spectrum: Spectrum,
  options?: FitOptions | null,
  onProgress?: (progress: Progress) => void,
): FeatureTable {
  const steps = fitSteps(table, spectrum, options);
  for (let step = steps.next(); ; step = steps.next()) {
    if (step.done) return step.value;
    onProgress?.(step.value);
  }
}
