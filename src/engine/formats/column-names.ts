// The names that columns usually have, and the units that are written into them.
import { isKnownUnit } from '../spectrum/units.js';

/** Names are compared in this form. */
export const plain = (name: string): string =>
  name
    .toLowerCase()
    .replace(/λ/g, 'lambda')
    .replace(/ν/g, 'nu')
    .replace(/σ/g, 'sigma')
    .replace(/[\s_.-]/g, '');

// In each list, earlier names are preferred.
const words = (text: string): string[] => text.split(' ');
const OBSERVED = words('wavelength wave lambda lam wl').flatMap((name) => [
  `${name}obs`,
  `obs${name}`,
  `observed${name}`,
]);
export const LENGTH_NAMES = [
  ...words('wavelength wavelengths wave waves wavelen wav wvl wl lambda lam spectralaxis'),
  ...OBSERVED,
  ...words('observed micron microns um w'),
];
export const WAVELENGTH_NAMES = [...LENGTH_NAMES, ...words('frequency freq nu wavenumber')];
export const FLUX_NAMES = words(
  'flux fluxdensity fnu snu flambda flam intensity inu surfbright surfacebrightness sb brightness nufnu lambdaflambda spectrum spec f',
);
const ERROR_WORDS = words('sigma error err uncertainty unc stdv stdev stddev std errors sig noise');
const SHORT_FLUX_NAMES = new Map([
  ['surfbright', 'sb'],
  ['fluxdensity', 'flux'],
]);
/** CASSIS lists the parts of its error beside their total. */
const TOTAL_ERROR = 'error(rms+sys)';

const VARIANCE_WORDS = words('variance var');
const INVERSE_VARIANCE_WORDS = words('ivar invvar inversevariance');

/** The power of σ that a column holds, judged by its name in plain form. */
export function powerOfSigma(stem: string): 1 | 2 | -2 {
  const has = (word: string): boolean => stem.startsWith(word) || stem.endsWith(word);
  return INVERSE_VARIANCE_WORDS.some(has) ? -2 : VARIANCE_WORDS.some(has) ? 2 : 1;
}

export function errorNamesFor(flux: string): string[] {
  const stems = [flux, SHORT_FLUX_NAMES.get(flux) ?? flux, 'flux', 'f'];
  const qualified = stems.flatMap((stem) => [
    ...ERROR_WORDS.flatMap((word) => [stem + word, word + stem]),
    `e${stem}`,
    `d${stem}`,
  ]);
  const variances = [...stems, ''].flatMap((stem) =>
    [...VARIANCE_WORDS, ...INVERSE_VARIANCE_WORDS].flatMap((word) => [stem + word, word + stem]),
  );
  return [...qualified, TOTAL_ERROR, ...ERROR_WORDS, ...variances];
}

const USUAL_NAMES = new Set([
  ...WAVELENGTH_NAMES,
  ...FLUX_NAMES,
  ...FLUX_NAMES.flatMap(errorNamesFor),
]);
const LONGEST_NAME = 100;

export interface NameParts {
  /** In plain form. */
  readonly stem: string;
  readonly unit: string | null;
}

/** In a name, `_` may stand for a division, or for a space before a unit with its exponent. */
function unitSpelledBy(suffix: string): string | null {
  const spelled = suffix
    .replace(/^in[\s_]/, '')
    .replace(/_per_/g, '/')
    .replace(/(jy)(sr)$/i, '$1/$2');
  const unit = /-\d/.test(spelled) ? spelled.replaceAll('_', ' ') : spelled.replaceAll('_', '/');
  return isKnownUnit(unit) ? unit : null;
}

/** `Flux (mJy)`, `wave[um]`, `flux/Jy` and `flux_MJy_sr` each give a stem and a unit. */
export function splitName(name: string): NameParts {
  const whole = plain(name);
  if (name.length > LONGEST_NAME) return { stem: whole, unit: null };
  if (USUAL_NAMES.has(whole))
    return { stem: whole, unit: /^(?:microns?|um)$/.test(whole) ? 'um' : null };
  const bracketed = /^([^[(]+)[[(](.*)[\])]\s*$/.exec(name);
  if (bracketed) {
    const isRemark = /^\s*(?:1[\s-]*(?:sigma|σ)|rms)?\s*$/i.test(bracketed[2]);
    return { stem: plain(bracketed[1]), unit: isRemark ? null : bracketed[2].trim() };
  }
  for (const { index, 0: gap } of [...name.matchAll(/[\s_/]+/g)].reverse()) {
    const stem = plain(name.slice(0, index));
    const unit = USUAL_NAMES.has(stem) ? unitSpelledBy(name.slice(index + gap.length)) : null;
    if (unit !== null) return { stem, unit };
  }
  return { stem: whole, unit: null };
}

export function isWavelengthName(name: string): boolean {
  return WAVELENGTH_NAMES.includes(splitName(name).stem);
}
