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
    extent: ([centre, fwhm]) => ({ centre, fwhm }),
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

const NODE_STEP = 0.07;
/** Steps to each side. The wings beyond hold under 1e-8 of the power. */
const NODE_REACH = 260;
const NODE_SINH = Float64Array.from({ length: 2 * NODE_REACH + 1 }, (_, i) =>
  Math.sinh((i - NODE_REACH) * NODE_STEP),
);

/**
 * Ascending nodes for ∫ f d(1/λ) over all wavelengths, for an f with a Drude profile's wings: the
 * trapezoid rule in t, where λ/λ₀ − λ₀/λ = γ sinh t.
 */
export function drudeNodes(
  centre: number,
  fwhm: number,
): { wavelength: Float64Array; weight: Float64Array } {
  const gamma = fwhm / centre;
  const [wavelength, weight] = [
    new Float64Array(NODE_SINH.length),
    new Float64Array(NODE_SINH.length),
  ];
  for (let i = 0; i < NODE_SINH.length; i++) {
    const x = gamma * NODE_SINH[i];
    const root = Math.sqrt(x * x + 4);
    wavelength[i] = centre * (x > 0 ? (x + root) / 2 : 2 / (root - x));
    weight[i] = (NODE_STEP * Math.sqrt(gamma * gamma + x * x)) / (root * wavelength[i]);
  }
  return { wavelength, weight };
}
