import { FWHM_PER_SIGMA, LIGHT_SPEED } from './constants.js';
import type { Profile } from './profile.js';

/** Beyond this many σ a line is below 1e-14 of its peak. */
const REACH = 8.1;

/** Integral 1 over frequency (Hz): a line. */
export const powerGaussian: Profile = {
  parameters: ['wavelength', 'fwhm'],
  support([centre, fwhm]) {
    const reach = (REACH * fwhm) / FWHM_PER_SIGMA;
    return [centre - reach, centre + reach];
  },
  evaluate(wavelength, [centre, fwhm], out) {
    const sigma = fwhm / FWHM_PER_SIGMA;
    const peak = (centre * centre) / (LIGHT_SPEED * sigma * Math.sqrt(2 * Math.PI));
    for (let i = 0; i < wavelength.length; i++) {
      const x = (wavelength[i] - centre) / sigma;
      out[i] = peak * Math.exp(-0.5 * x * x);
    }
  },
  differentiate(index, wavelength, [centre, fwhm], values, out) {
    const sigma = fwhm / FWHM_PER_SIGMA;
    for (let i = 0; i < wavelength.length; i++) {
      const x = (wavelength[i] - centre) / sigma;
      out[i] = values[i] * (index === 0 ? 2 / centre + x / sigma : (x * x - 1) / fwhm);
    }
  },
};
