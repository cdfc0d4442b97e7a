// What the writer and the reader of a saved Features table agree on.
import type { FitInfo, ParameterName } from '../features/table.js';
import { powerUnitOf } from '../spectrum/units.js';

/** Rises when a reader of the version before would misread a file. */
export const FORMAT_VERSION = 1;

export const PARAMETER_FIELDS = ['val', 'min', 'max'] as const;

/** The text columns before and after the parameters, each with its key in a `Feature`. */
export const LEADING_COLUMNS = { name: 'name', group: 'group', kind: 'kind' } as const;
export const TRAILING_COLUMNS = {
  model: 'model',
  geometry: 'geometry',
  status: 'status',
  note: 'note',
  fwhm_source: 'fwhmSource',
} as const;

export const FIT_FIELDS = {
  chi2: 'float',
  points: 'count',
  dof: 'count',
  converged: 'boolean',
  reason: 'text',
  iterations: 'count',
  seconds: 'float',
  warnings: 'texts',
  fitter: 'text',
} as const satisfies Record<keyof FitInfo, string>;

export function parameterUnits(fluxUnit: string | null): Record<ParameterName, string | null> {
  const power = powerUnitOf(fluxUnit);
  return { temperature: 'K', tau: null, wavelength: 'um', power, fwhm: 'um' };
}
