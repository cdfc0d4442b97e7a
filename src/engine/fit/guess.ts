import type { FeatureTable } from '../features/table.js';
import type { Spectrum } from '../spectrum/spectrum.js';
import { withEstimate } from './layout.js';
import type { GuessOptions, GuessResult } from './options.js';
import { prepare } from './prepare.js';
import { bestStrengths } from './strengths.js';

/** Sets statuses and line widths, and gives the strengths that are best for the table's other values. */
export function guess(
  given: FeatureTable,
  spectrum: Spectrum,
  options?: GuessOptions | null,
): GuessResult {
  const { table, observation, problem } = prepare(given, spectrum, options ?? {});
  const { shape, strengths } = problem.layout.start;
  const estimate = { shape, strengths: bestStrengths(problem, strengths).x };
  return { table: withEstimate(table, problem.layout, estimate), warnings: observation.warnings };
}
