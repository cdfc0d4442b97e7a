// A dust feature: the Drude profile with the width 2 fwhm / (1 + exp(a (λ − λ₀))) of
// Gordon et al. 2021 (ApJ 916, 33), divided by its own integral over frequency.
import { LIGHT_SPEED } from './constants.js';
import { drudeAt, drudeNodes, powerDrude } from './drude.js';
import type { Profile } from './profile.js';

/** Peak 1. */
export function asymmetricDrudeAt(
  wavelength: number,
  centre: number,
  fwhm: number,
  a: number,
): number {
  return drudeAt(wavelength, centre, (2 * fwhm) / (1 + Math.exp(a * (wavelength - centre))));
}

/** ∂ ln D / ∂p[index] */
function logSlopeAt(index: number, lam: number, centre: number, fwhm: number, a: number): number {
  const kept = 1 / (1 + Math.exp(a * (lam - centre)));
  const u = (lam - centre) * (lam + centre);
  const denominator = u * u + (2 * fwhm * kept * lam) ** 2;
  const perLogWidth = (2 * u * u) / denominator;
  if (index === 0) return (4 * u * centre) / denominator + perLogWidth * a * (1 - kept);
  return index === 1 ? perLogWidth / fwhm : -perLogWidth * (lam - centre) * (1 - kept);
}

/** ∫ D dν, or with `index` its derivative. */
function integral([centre, fwhm, a]: readonly number[], index?: number): number {
  const { wavelength, weight } = drudeNodes(centre, fwhm);
  let sum = 0;
  for (let i = 0; i < wavelength.length; i++) {
    const slope = index === undefined ? 1 : logSlopeAt(index, wavelength[i], centre, fwhm, a);
    sum += weight[i] * asymmetricDrudeAt(wavelength[i], centre, fwhm, a) * slope;
  }
  return LIGHT_SPEED * sum;
}

/** Integral 1 over frequency (Hz). */
export const asymmetricDrude: Profile = {
  parameters: ['wavelength', 'fwhm', 'asymmetry'],
  extent: powerDrude.extent,
  evaluate(wavelength, p, out) {
    const [centre, fwhm, a] = p;
    if (a === 0) return powerDrude.evaluate(wavelength, p, out);
    const peak = 1 / integral(p);
    for (let i = 0; i < wavelength.length; i++)
      out[i] = peak * asymmetricDrudeAt(wavelength[i], centre, fwhm, a);
  },
  differentiate(index, wavelength, p, values, out) {
    const [centre, fwhm, a] = p;
    if (a === 0 && index < 2) return powerDrude.differentiate(index, wavelength, p, values, out);
    const normSlope = integral(p, index) / integral(p);
    for (let i = 0; i < wavelength.length; i++) {
      out[i] = values[i] * (logSlopeAt(index, wavelength[i], centre, fwhm, a) - normSlope);
    }
  },
};
