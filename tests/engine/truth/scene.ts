// A small galaxy, seen at two resolutions, for tests that need a known truth.
import { instrumentSegments } from '../../../src/engine/index.js';
import { logGrid, pack, synthesize } from '../fit/helpers.js';

export const free = (value, low = 0, high = null) => `{value: ${value}, bounds: [${low}, ${high}]}`;

const ENTRIES = {
  warm: `kind: dust_continuum, temperature: 300, tau: ${free(6e-8)}`,
  cool: `kind: dust_continuum, temperature: 120, tau: ${free(2e-5)}`,
  cmp8: `kind: dust_feature, features: {
    a8: {wavelength: 7.85, fwhm: 0.42, power: ${free(6000)}},
    b8: {wavelength: 8.33, fwhm: 0.42, power: ${free(3000)}}}`,
  band: `kind: dust_feature, wavelength: 8.61, fwhm: 0.34, power: ${free(2000)}`,
  cmp11: `kind: dust_feature, features: {
    a11: {wavelength: 11.23, fwhm: 0.135, power: ${free(1000)}},
    b11: {wavelength: 11.33, fwhm: 0.36, power: ${free(2000)}}}`,
  ionic: `kind: line, features: {
    SIV: {wavelength: 10.51, power: ${free(100)}},
    NeII: {wavelength: 12.81, power: ${free(400)}}}`,
  H2: `kind: line, wavelength: 12.28, power: ${free(80)}`,
  dust: `kind: attenuation, model: G21, tau: ${free(1.5)}`,
};

/** `changes` adds keys to an entry, rewrites it with a function, or is a new entry. */
export function scene(changes = {}) {
  const lines = Object.keys({ ...ENTRIES, ...changes }).map((name) => {
    const [own, change] = [ENTRIES[name], changes[name]];
    const keys = typeof change === 'function' ? [change(own)] : [own, change];
    return `${name}: {${keys.filter(Boolean).join(', ')}}`;
  });
  return pack(lines.join('\n'));
}

const segmentOf = (truth, instrument, wavelength, options) => ({
  ...synthesize(truth, wavelength, { ...options, instrument }).segments[0],
  resolution: instrumentSegments(instrument)[0].coefficients,
});

export function observed(truth, { seed, error = 0.01, redshift = 0.004 } = {}) {
  const options = { seed, error, redshift };
  const segments = [
    segmentOf(truth, 'spitzer.irs.sl.1', logGrid(7.55, 14.7, 150), options),
    segmentOf(truth, 'spitzer.irs.sh', logGrid(10, 14, 450), { ...options, seed: seed && -seed }),
  ];
  return { segments, redshift };
}

export const times = (segment, factor) => ({
  ...segment,
  flux: segment.flux.map((value) => factor * value),
  sigma: segment.sigma.map((value) => factor * value),
});
