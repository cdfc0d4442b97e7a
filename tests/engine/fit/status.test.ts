import { expect, test } from 'vitest';
import {
  classify,
  fit,
  fixed,
  isHidden,
  setMasked,
  setParameter,
} from '../../../src/engine/index.js';
import {
  cropped,
  expectClose,
  logGrid,
  pack,
  row,
  synthesize,
  withSegments,
  withValues,
} from './helpers.js';

const PACK = pack(`
dust: {kind: dust_continuum, temperature: 100}
early: {kind: dust_feature, wavelength: 5.1, fwhm: 0.1}
neon: {kind: line, wavelength: 12.813}
ice: {kind: absorption, wavelength: 15.2, fwhm: 0.3, tau: 0.1}
late: {kind: line, wavelength: 33.48}`);
const TRUTH = withValues(PACK, { dust: { tau: 1e-4 }, neon: { power: 500 }, late: { power: 300 } });
const SPECTRUM = synthesize(TRUTH, logGrid(5, 36, 800));

const statuses = (table) => table.features.map(({ status }) => status);

test('each way of missing a feature has its own reason', () => {
  const holed = withSegments(cropped(SPECTRUM, 0, 30), ({ wavelength, flux, sigma }) => ({
    flux: flux.map((value, i) => (Math.abs(wavelength[i] - 12.8) < 0.2 ? NaN : value)),
    sigma: sigma.map((value, i) => (Math.abs(wavelength[i] - 15.2) < 0.4 ? 0 : value)),
  }));
  const table = classify(PACK, holed);
  expect(statuses(table)).toEqual(['active', 'ignored', 'ignored', 'ignored', 'ignored']);
  expect(row(table, 'early').note).toMatch(/5.1 µm is in no segment of spitzer/);
  expect(row(table, 'neon').note).toMatch(/no usable point within one FWHM/);
  expect(row(table, 'ice').note).toMatch(/no usable point within one FWHM/);
  expect(row(table, 'late').note).toMatch(/33.48 µm is outside the usable data \(5-29.9\d* µm\)/);
});

test('an ignored feature hides its old result, and comes back with the data', () => {
  const short = fit(fit(PACK, SPECTRUM), cropped(SPECTRUM, 0, 30));
  const late = row(short, 'late');
  expect(['power', 'fwhm', 'wavelength'].map((name) => isHidden(late, name))).toEqual([
    true,
    true,
    false,
  ]);
  expect(late.power).toMatchObject({ min: 0, max: Infinity });
  const again = row(fit(short, SPECTRUM), 'late');
  expect(again).toMatchObject({ status: 'active', note: '' });
  expectClose(again.power.val, 300, 1e-8);
});

test('the redshift decides what is observed', () => {
  expect(statuses(classify(PACK, SPECTRUM, { redshift: 0.1 }))).toEqual([
    'active',
    'active',
    'active',
    'active',
    'ignored',
  ]);
});

test('a masked feature stays out of the fit until it is unmasked', () => {
  const masked = fit(setMasked(fit(PACK, SPECTRUM), ['neon'], true), SPECTRUM);
  expect(row(masked, 'neon').status).toBe('masked');
  const without = { ...PACK, features: PACK.features.filter(({ name }) => name !== 'neon') };
  expect(masked.fit.chi2).toBe(fit(without, SPECTRUM).fit.chi2);
  expect(fit(setMasked(masked, ['neon'], false), SPECTRUM).fit.chi2).toBeLessThan(1e-12);
  expect(() => setMasked(PACK, ['neo'], true)).toThrow(/did you mean 'neon'/);
});

test("the instrument's width is worked out anew, and the user's is kept", () => {
  const high = withSegments(cropped(SPECTRUM, 10, 19), () => ({ instrument: ['spitzer.irs.sh'] }));
  const width = (table, options) => row(classify(table, high, options), 'neon').fwhm.val;
  const fitted = fit(PACK, SPECTRUM);
  expectClose(row(fitted, 'neon').fwhm.val, 1 / 8.2667, 1e-12);
  expect(width(fitted)).toBe(12.813 / 600);
  expect(width(fitted, { useInstrumentFwhm: false })).toBe(row(fitted, 'neon').fwhm.val);
  const typed = setParameter(fitted, 'neon', 'fwhm', fixed(0.2));
  expect(typed.fit).toBeNull();
  expect(width(typed)).toBe(0.2);
  expect(width(typed, { useInstrumentFwhm: true })).toBe(12.813 / 600);
});

test('a width is R at the observed wavelength, in the rest frame', () => {
  const table = classify(PACK, SPECTRUM, { redshift: 0.25 });
  expectClose(row(table, 'neon').fwhm.val, 12.813 / (5.9048 * 12.813 * 1.25), 1e-12);
});
