// Attenuation curves k(λ): the optical depth for each unit of tau.
import { SILICATE_PEAK } from './constants.js';
import { drudeAt } from './drude.js';
import type { Profile } from './profile.js';

// The 9.7 µm profile after Kemper, Vriend & Tielens 2004 (ApJ 609, 826).
const SILICATE_MICRONS = [
  8.0, 8.2, 8.4, 8.6, 8.8, 9.0, 9.2, 9.4, 9.6, 9.7, 9.75, 9.8, 10.0, 10.2, 10.4, 10.6, 10.8, 11.0,
  11.2, 11.4, 11.6, 11.8, 12.0, 12.2, 12.4, 12.6, 12.7,
];
const SILICATE_PROFILE = [
  0.06, 0.09, 0.16, 0.275, 0.415, 0.575, 0.755, 0.895, 0.98, 0.99, 1.0, 0.99, 0.94, 0.83, 0.745,
  0.655, 0.58, 0.525, 0.43, 0.35, 0.27, 0.2, 0.13, 0.09, 0.06, 0.045, 0.04314,
];

function silicateAt(wavelength: number): number {
  if (wavelength < 8) return 0.06 * Math.exp(2.03 * (wavelength - 8));
  if (wavelength >= 12.7) return 0.4 * drudeAt(wavelength, 18, 4.446);
  let right = 1;
  while (SILICATE_MICRONS[right] < wavelength) right++;
  const [x0, x1] = [SILICATE_MICRONS[right - 1], SILICATE_MICRONS[right]];
  const [y0, y1] = [SILICATE_PROFILE[right - 1], SILICATE_PROFILE[right]];
  return y0 + ((y1 - y0) * (wavelength - x0)) / (x1 - x0);
}

/** Smith, Draine et al. 2007 (ApJ 656, 770). */
function smith2007(wavelength: number): number {
  return 0.9 * silicateAt(wavelength) + 0.1 * (SILICATE_PEAK / wavelength) ** 1.7;
}

function curveOf(depthAt: (wavelength: number) => number): Profile {
  return {
    parameters: [],
    evaluate(wavelength, _p, out) {
      for (let i = 0; i < wavelength.length; i++) out[i] = depthAt(wavelength[i]);
    },
    differentiate: (_index, _wavelength, _p, _values, out) => out.fill(0),
  };
}

export const DEFAULT_CURVE = 'S07_attenuation';
export const CURVES: Readonly<Record<string, Profile>> = { [DEFAULT_CURVE]: curveOf(smith2007) };
export const CURVE_NAMES = Object.keys(CURVES);
