import type { FeatureTable } from '../features/table.js';
import type { Spectrum } from '../spectrum/spectrum.js';
import { withNotes } from '../measure/diagnostics.js';
import { withEstimate } from './estimate.js';
import type { GuessOptions, GuessResult } from './options.js';
import { prepare } from './prepare.js';
import { bestStrengths } from './strengths.js';

/** Sets statuses and line widths, and gives the strengths that are best for the table's other values. */
export function guess(
  given: FeatureTable,
  spectrum: Spectrum,
  options?: GuessOptions | null,
): GuessResult {
  const prepared = prepare(given, spectrum, options ?? {});
  const { problem, warnings } = prepared;
  const { shape, strengths } = problem.layout.start;
  const table = withEstimate(prepared, { shape, strengths: bestStrengths(problem, strengths).x });
  return {
    table: { ...table, features: withNotes(table.features, problem.layout.notes) },
    warnings,
  };
}
