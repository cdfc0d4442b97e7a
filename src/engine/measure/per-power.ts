// What a band or line amounts to for each unit of its power: after attenuation, and as an
// equivalent width (Smith, Draine et al. 2007, ApJ 656, 770).
import { isDimmedBy } from '../features/applies-to.js';
import {
  dims,
  parameterOf,
  type Feature,
  type FeatureTable,
  type ParameterName,
} from '../features/table.js';
import { addScaled, dot } from '../numerics/columns.js';
import { logSlopeAt, transmissionAt } from '../physics/geometry.js';
import { argumentsOf, extentOf, profileOf } from '../physics/kinds.js';
import { parseFluxUnit, POWER_TO_FLUX_HZ } from '../spectrum/units.js';
import type { Memo } from './memo.js';
import { powerShares } from './power-shares.js';

/** Takes the derivative by another feature's parameter. It is worked out only if `slope` is called. */
export type TakeSlope = (feature: Feature, key: ParameterName, slope: () => number) => void;

/** `variant` is the feature, or the feature with a parameter nudged. */
export type PerPower = (variant: Feature, take?: TakeSlope) => number;

/** The equivalent width covers this many FWHM to each side. */
const WINDOW = 6;
/** Up to this FWHM/λ₀ the continuum hardly changes under a feature. The margin is for rounding. */
const NARROW = 0.05 + 1e-12;
const INTERVALS = 144;

interface Sampled {
  readonly feature: Feature;
  readonly tau: number;
  readonly values: Float64Array;
  /** Hands over the derivatives of Σ weights · tau · values. */
  offer(weights: Float64Array, take: TakeSlope): void;
}

/** `grid` names the wavelengths. */
function sampled(
  feature: Feature,
  grid: string,
  wavelength: Float64Array,
  { curves }: FeatureTable,
  memo: Memo,
): Sampled {
  const profile = profileOf(feature, curves);
  const [p, tau] = [argumentsOf(feature, profile), feature.tau?.val ?? 0];
  const values = memo.recall(`${feature.name} on ${grid}`, [feature.name, wavelength, ...p], () => {
    const out = new Float64Array(wavelength.length);
    profile.evaluate(wavelength, p, out);
    return out;
  });
  const offer = (weights: Float64Array, take: TakeSlope): void => {
    take(feature, 'tau', () => dot(weights, values));
    profile.parameters.forEach((key, index) =>
      take(feature, key, () => {
        const slope = new Float64Array(values.length);
        profile.differentiate(index, wavelength, p, values, slope);
        return tau * dot(weights, slope);
      }),
    );
  };
  return { feature, tau, values, offer };
}

export function transmittedShare(feature: Feature, table: FeatureTable, memo: Memo): PerPower {
  const dimmers = table.features.filter(
    (one) => one.status === 'active' && dims(one) && isDimmedBy(feature, one),
  );
  return (variant, take) => {
    if (dimmers.length === 0) return 1;
    const grid = `shares of ${feature.name}`;
    const nodes = memo.recall(grid, argumentsOf(variant, profileOf(variant)), () =>
      powerShares(variant),
    );
    const share = nodes.share.slice();
    const depths = dimmers.map((dimmer) => sampled(dimmer, grid, nodes.wavelength, table, memo));
    for (const {
      feature: { geometry = 'mixed' },
      tau,
      values,
    } of depths) {
      if (tau !== 0)
        for (let i = 0; i < share.length; i++)
          share[i] *= transmissionAt(geometry, tau * values[i]);
    }
    for (const {
      feature: { geometry = 'mixed' },
      tau,
      values,
      offer,
    } of take ? depths : []) {
      const slopeAt = (t: number): number => logSlopeAt(geometry, t, transmissionAt(geometry, t));
      if (take)
        offer(
          share.map((value, i) => value && value * slopeAt(tau * values[i])),
          take,
        );
    }
    let total = 0;
    for (let i = 0; i < share.length; i++) total += share[i];
    return total;
  };
}

/** Simpson's rule in t, where λ = λ₀ + (fwhm/2) sinh t: fine at the peak, coarse in the wings. */
function windowNodes(
  centre: number,
  fwhm: number,
): { wavelength: Float64Array; weight: Float64Array } {
  const first = -Math.asinh(Math.min(2 * WINDOW, (1.999 * centre) / fwhm));
  const step = (Math.asinh(2 * WINDOW) - first) / INTERVALS;
  const [wavelength, weight] = [new Float64Array(INTERVALS + 1), new Float64Array(INTERVALS + 1)];
  for (let i = 0; i <= INTERVALS; i++) {
    const grown = Math.exp(first + i * step);
    wavelength[i] = centre + (fwhm / 4) * (grown - 1 / grown);
    weight[i] =
      (fwhm / 4) * (grown + 1 / grown) * (step / 3) * (i % INTERVALS === 0 ? 1 : 2 + 2 * (i % 2));
  }
  return { wavelength, weight };
}

/** In rest-frame µm; NaN where there is no continuum. */
export function equivalentWidth(feature: Feature, table: FeatureTable, memo: Memo): PerPower {
  const continua = table.features.filter(
    (one) => one.status === 'active' && one.temperature && parameterOf(one, 'tau').val !== 0,
  );
  const unit = POWER_TO_FLUX_HZ[parseFluxUnit(table.fluxUnit ?? 'MJy / sr').family];
  const extent = (one: Feature): { centre: number; fwhm: number } =>
    extentOf(one) ?? { centre: NaN, fwhm: NaN };
  const isNarrow = extent(feature).fwhm / extent(feature).centre <= NARROW;
  return (variant, take) => {
    const { centre, fwhm } = extent(variant);
    const grid = `window of ${feature.name}`;
    const { wavelength, weight } = memo.recall(grid, [centre, fwhm], () =>
      windowNodes(centre, fwhm),
    );
    const flux = sampled(variant, grid, wavelength, table, memo).values.slice();
    const parts = continua.map((one) => sampled(one, grid, wavelength, table, memo));
    const continuum = new Float64Array(flux.length);
    for (const { tau, values } of parts) addScaled(continuum, 0, tau, values);
    let [area, ratio, overlap] = [0, 0, 0];
    for (let i = 0; i < flux.length; i++) {
      flux[i] *= unit * weight[i];
      area += flux[i];
      if (flux[i] !== 0) ratio += flux[i] / continuum[i];
      overlap += flux[i] * continuum[i];
    }
    const width = isNarrow ? ratio : (area * area) / overlap;
    if (!(width > 0 && width < Infinity)) return NaN;
    if (take) {
      const perContinuum = flux.map(
        (value, i) => value && -value * (isNarrow ? continuum[i] ** -2 : width / overlap),
      );
      for (const { offer } of parts) offer(perContinuum, take);
    }
    return width;
  };
}
