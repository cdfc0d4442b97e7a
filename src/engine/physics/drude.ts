// The Drude profile D = γ² / ((λ/λ₀ − λ₀/λ)² + γ²), with γ = fwhm/λ₀.
// It is evaluated as q / (u² + q), with u = λ² − λ₀² and q = (fwhm·λ)²: one division.
import { LIGHT_SPEED } from './constants.js';
import type { Profile } from './profile.js';

export function drudeAt(wavelength: number, centre: number, fwhm: number): number {
  const u = (wavelength - centre) * (wavelength + centre);
  const q = fwhm * wavelength * fwhm * wavelength;
  return q / (u * u + q);
}

/** The profile scale · λ₀^centreOrder · fwhm^widthOrder · D. */
function scaledDrude(scale: number, centreOrder: number, widthOrder: number): Profile {
  return {
    parameters: ['wavelength', 'fwhm'],
    evaluate(wavelength, [centre, fwhm], out) {
      const peak = scale * centre ** centreOrder * fwhm ** widthOrder;
      for (let i = 0; i < wavelength.length; i++) {
        out[i] = peak * drudeAt(wavelength[i], centre, fwhm);
      }
    },
    differentiate(index, wavelength, [centre, fwhm], values, out) {
      for (let i = 0; i < wavelength.length; i++) {
        const lam = wavelength[i];
        const u = (lam - centre) * (lam + centre);
        const denominator = u * u + fwhm * lam * fwhm * lam;
        const logSlope =
          index === 0
            ? centreOrder / centre + (4 * u * centre) / denominator
            : (widthOrder + (2 * u * u) / denominator) / fwhm;
        out[i] = values[i] * logSlope;
      }
    },
  };
}

/** Peak 1: an absorption's optical depth. */
export const peakDrude = scaledDrude(1, 0, 0);

/** Integral 1 over frequency (Hz): a dust feature. */
export const powerDrude = scaledDrude(2 / (Math.PI * LIGHT_SPEED), 2, -1);
