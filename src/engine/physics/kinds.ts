import type { Feature } from '../features/table.js';
import { asymmetricDrude } from './asymmetric-drude.js';
import { blackbody, modifiedBlackbody, withEmissivity } from './continua.js';
import { curveNamed, curveProfile, DEFAULT_CURVE, type TabulatedCurve } from './curves.js';
import { peakDrude } from './drude.js';
import { powerGaussian } from './gaussian.js';
import { argumentFor, type Extent, type Profile } from './profile.js';

/** What the feature's strength multiplies: a flux, or for one that dims, an optical depth. */
export function profileOf(
  { kind, model }: Feature,
  curves: readonly TabulatedCurve[] = [],
): Profile {
  switch (kind) {
    case 'starlight':
      return blackbody;
    case 'dust_continuum':
      return model ? withEmissivity(curveNamed(model, curves)) : modifiedBlackbody;
    case 'dust_feature':
      return asymmetricDrude;
    case 'line':
      return powerGaussian;
    case 'attenuation':
      return curveProfile(curveNamed(model ?? DEFAULT_CURVE, curves));
    case 'absorption':
      return peakDrude;
  }
}

/** A line that has no width yet gets 0. */
export function argumentsOf(feature: Feature, { parameters }: Profile): number[] {
  return parameters.map((name) => argumentFor(name, feature[name]?.val ?? 0));
}

/** Where a band, line or absorption lies, with a line's shift and dispersion; null for other kinds. */
export function extentOf(feature: Feature): Extent | null {
  if (!feature.wavelength) return null;
  const profile = profileOf(feature);
  return profile.extent?.(argumentsOf(feature, profile)) ?? null;
}
