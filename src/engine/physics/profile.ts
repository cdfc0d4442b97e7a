import type { ParameterName } from '../features/table.js';

/**
 * A function of rest wavelength (µm) that a feature's strength multiplies.
 * `p` holds the values of `parameters`, in order. `out` is as long as `wavelength`.
 */
export interface Profile {
  readonly parameters: readonly ParameterName[];
  /** The wavelengths beyond which the profile is 0 to rounding; all of them when absent. */
  support?(p: readonly number[]): [low: number, high: number];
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
