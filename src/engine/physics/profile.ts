import type { ParameterName } from '../features/table.js';

/** Rest-frame µm. */
export interface Extent {
  readonly centre: number;
  readonly fwhm: number;
}

/**
 * A function of rest wavelength (µm) that a feature's strength multiplies.
 * `p` holds the `argumentFor` each of `parameters`, in order. `out` is as long as `wavelength`.
 */
export interface Profile {
  readonly parameters: readonly ParameterName[];
  /** Of a profile with one peak. A line's includes its shift and dispersion. */
  extent?(p: readonly number[]): Extent;
  /** The wavelengths beyond which the profile is 0 to rounding; all of them when absent. */
  support?(p: readonly number[]): [low: number, high: number];
  /** Where the profile or its slope jumps. */
  readonly kinks?: Iterable<number>;
  evaluate(wavelength: Float64Array, p: readonly number[], out: Float64Array): void;
  /** Writes ∂/∂p[index], given the `values` that `evaluate` wrote. */
  differentiate(
    index: number,
    wavelength: Float64Array,
    p: readonly number[],
    values: Float64Array,
    out: Float64Array,
  ): void;
}

/** Profiles take sigma_v squared. A line has no slope in sigma_v at 0, so a search could never leave 0. */
export function argumentFor(name: ParameterName, value: number): number {
  return name === 'sigma_v' ? value * Math.abs(value) : value;
}

export function valueFor(name: ParameterName, argument: number): number {
  return name === 'sigma_v' ? Math.sqrt(argument) : argument;
}
