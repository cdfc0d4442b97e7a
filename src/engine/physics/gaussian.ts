import { FWHM_PER_SIGMA, LIGHT_SPEED, LIGHT_SPEED_KM } from './constants.js';
import type { Extent, Profile } from './profile.js';

/** Beyond this many σ a line is below 1e-14 of its peak. */
const REACH = 8.1;

function extent([rest, fwhm, shift, variance]: readonly number[]): Extent {
  const centre = rest * (1 + shift / LIGHT_SPEED_KM);
  if (variance === 0) return { centre, fwhm };
  return {
    centre,
    fwhm: Math.sqrt(fwhm ** 2 + variance * ((FWHM_PER_SIGMA * centre) / LIGHT_SPEED_KM) ** 2),
  };
}

/** Integral 1 over frequency (Hz): a line. */
export const powerGaussian: Profile = {
  parameters: ['wavelength', 'fwhm', 'delta_v', 'sigma_v'],
  extent,
  support(p) {
    const { centre, fwhm } = extent(p);
    const reach = (REACH * fwhm) / FWHM_PER_SIGMA;
    return [centre - reach, centre + reach];
  },
  evaluate(wavelength, p, out) {
    const { centre, fwhm } = extent(p);
    const sigma = fwhm / FWHM_PER_SIGMA;
    const peak = (centre * centre) / (LIGHT_SPEED * sigma * Math.sqrt(2 * Math.PI));
    for (let i = 0; i < wavelength.length; i++) {
      const x = (wavelength[i] - centre) / sigma;
      out[i] = peak * Math.exp(-0.5 * x * x);
    }
  },
  differentiate(index, wavelength, p, values, out) {
    const [rest, ownWidth, , variance] = p;
    const { centre, fwhm } = extent(p);
    const sigma = fwhm / FWHM_PER_SIGMA;
    const perVariance = ((FWHM_PER_SIGMA * centre) / LIGHT_SPEED_KM) ** 2 / (2 * fwhm);
    const centreSlope = [centre / rest, 0, rest / LIGHT_SPEED_KM, 0][index];
    const widthSlope =
      [0, ownWidth / fwhm, 0, perVariance][index] +
      (2 * variance * perVariance * centreSlope) / centre;
    for (let i = 0; i < wavelength.length; i++) {
      const x = (wavelength[i] - centre) / sigma;
      out[i] =
        values[i] * (centreSlope * (2 / centre + x / sigma) + (widthSlope * (x * x - 1)) / fwhm);
    }
  },
};
