import type { Feature } from '../features/table.js';
import { blackbody, modifiedBlackbody } from './continua.js';
import { CURVES, DEFAULT_CURVE } from './curves.js';
import { peakDrude, powerDrude } from './drude.js';
import { powerGaussian } from './gaussian.js';
import type { Profile } from './profile.js';

/** What the feature's strength multiplies: a flux, or for one that dims, an optical depth. */
export function profileOf({ kind, model }: Feature): Profile {
  switch (kind) {
    case 'starlight':
      return blackbody;
    case 'dust_continuum':
      return modifiedBlackbody;
    case 'dust_feature':
      return powerDrude;
    case 'line':
      return powerGaussian;
    case 'attenuation':
      return CURVES[model ?? DEFAULT_CURVE];
    case 'absorption':
      return peakDrude;
  }
}
