// A fit's warnings, each of which names a remedy. An empty list means that all is well.
import { formatNumber } from '../features/parameter.js';
import type { FeatureTable } from '../features/table.js';

/** From this χ²/dof on, formal errors are too small by 40% or more. */
export const MISLEADING_SCATTER = 2;

/** From this one on, the cause may well be a mistake in the input. */
const GROSS_SCATTER = 25;

export function scatterWarning(scatter: number, dof: number, table: FeatureTable): string[] {
  // With few degrees of freedom, a large χ²/dof may be chance.
  if (dof <= 0 || scatter < Math.max(MISLEADING_SCATTER, 1 + 4 * Math.sqrt(2 / dof))) return [];
  const floor =
    table.settings.errorFloor > 0 ? 'a larger error_floor' : 'an error_floor such as 0.01';
  const check =
    scatter < GROSS_SCATTER
      ? ''
      : ` Plot the fit to check the pack and the redshift (${formatNumber(table.redshift, 6)}).`;
  return [
    `χ²/dof is ${formatNumber(scatter, 3)}, so the formal errors are about ${formatNumber(Math.sqrt(scatter), 2)} ` +
      `times too small; use scale_errors, or ${floor}.${check}`,
  ];
}

export function strayWarning(names: readonly string[]): string[] {
  if (names.length === 0) return [];
  return [
    `An unfitted peak lies beside ${names.join(', ')}, so the power may be far too low; check the redshift, or give each its own free delta_v.`,
  ];
}

export function wideWarning(names: readonly string[]): string[] {
  if (names.length === 0) return [];
  return [
    `The data are wider than the model at ${names.join(', ')}, so the power may be far too low; give each its own free sigma_v.`,
  ];
}

export function uncoveredWarning({ features, redshift }: FeatureTable): string[] {
  const wanted = features.filter(({ power, status }) => power && status !== 'masked');
  if (wanted.length === 0 || wanted.some(({ status }) => status === 'active')) return [];
  return [
    `The data cover no line or band; check the wavelength unit, the instrument and the redshift (${formatNumber(redshift, 6)}).`,
  ];
}
