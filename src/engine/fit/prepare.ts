import { PahlabError } from '../errors.js';
import { checkTable } from '../features/check.js';
import type { FeatureTable } from '../features/table.js';
import type { Spectrum } from '../spectrum/spectrum.js';
import { layOut } from './layout.js';
import { observe, type Observation } from './observation.js';
import type { GuessOptions } from './options.js';
import { Problem } from './problem.js';
import { classifyFor } from './status.js';

export interface Prepared {
  /** With its statuses and line widths for this spectrum. */
  readonly table: FeatureTable;
  readonly observation: Observation;
  readonly problem: Problem;
}

export function prepare(given: FeatureTable, spectrum: Spectrum, options: GuessOptions): Prepared {
  const checked = checkTable(given);
  const observation = observe(spectrum, checked.masks, options);
  const classified = classifyFor(checked, observation, options);
  const layout = layOut(classified, observation);
  const { table } = classified;
  if (layout.emitters.length > 0) {
    return { table, observation, problem: new Problem(layout, observation.points) };
  }
  const left = table.features.find(({ status }) => status !== 'active');
  const example = left ? ` (${left.name}: ${left.note})` : '';
  throw new PahlabError(
    'table',
    `Nothing to fit: no emitting feature is active${example}; check the pack, masks and redshift.`,
  );
}
