import { expect, test } from 'vitest';
import { exampleSpectrum, fit, setMasked, tabulate } from '../../../src/engine/index.js';
import { classic, expectClose, IRS, logGrid, pack } from './helpers.js';

const FITTED = fit(classic(), exampleSpectrum());
const wavelength = logGrid(5.3, 34, 300);
const fluxOf = (select, table = FITTED) => tabulate(table, { wavelength, select }).flux;

function integralOverFrequency({ wavelength, flux }) {
  const frequency = wavelength.map((lam) => 2.99792458e14 / lam);
  return flux.reduce(
    (sum, value, i) => sum + (i && ((value + flux[i - 1]) / 2) * (frequency[i - 1] - frequency[i])),
    0,
  );
}

test.each([0, 0.6, 3])('power is the integral over the observed spectrum at z = %d', (redshift) => {
  const band = pack('a: {kind: dust_feature, wavelength: 7.7, fwhm: 0.3, power: 7}');
  const line = pack('a: {kind: line, wavelength: 7.7, fwhm: 0.01, power: 7}');
  const options = { wavelength: logGrid(1e-4, 1e5, 200_000), redshift };
  expectClose(integralOverFrequency(tabulate(band, options)), 7e10, 1e-5);
  expectClose(integralOverFrequency(tabulate(line, options)), 7e10, 1e-5);
  expectClose(integralOverFrequency(tabulate(line, { ...options, fluxUnit: 'Jy' })), 7e4, 1e-5);
});

test('components add up to the whole, and the continuum is its share of them', () => {
  const { flux, continuum, transmission, components } = tabulate(FITTED, {
    wavelength,
    components: true,
  });
  const sumAt = (i, pattern) =>
    components.reduce(
      (sum, { name, start, values }) => sum + (pattern.test(name) ? (values[i - start] ?? 0) : 0),
      0,
    );
  wavelength.forEach((_, i) => {
    expectClose(sumAt(i, /^(?!silicate)/), flux[i], 1e-12);
    expectClose(sumAt(i, /^(starlight|dust_cont)/), continuum[i], 1e-12);
    expect(sumAt(i, /silicate/)).toBe(transmission[i]);
  });
  expect(components.map(({ name }) => name)).not.toContain('[FeII]_35');
});

test('flags, names, groups and kinds select the same rows', () => {
  const group = fluxOf(['PAH_7.7_cmp']);
  expect(fluxOf(['PAH_7.7a', 'PAH_7.7b', 'PAH_7.7c'])).toEqual(group);
  expect(fluxOf(FITTED.features.map((feature) => feature.group === 'PAH_7.7_cmp'))).toEqual(group);
  expect(fluxOf(['line'])).toEqual(fluxOf(['H2_lines', 'ionic_lines']));
  expect(() => fluxOf(['PAH_7.7_cpm'])).toThrow(/did you mean 'PAH_7.7_cmp'/);
  expect(() => fluxOf([true])).toThrow(/1 entries; give names, or 53 booleans/);
});

test('attenuation applies when selected, and alone is a transmission', () => {
  const [bare, dimmed] = [fluxOf(['PAH_8.6']), fluxOf(['PAH_8.6', 'attenuation'])];
  const alone = tabulate(FITTED, { wavelength, select: ['silicate'] });
  expect(alone.fluxUnit).toBe('');
  expect(Math.min(...alone.flux)).toBeLessThan(0.7);
  bare.forEach((value, i) => expectClose(value * alone.flux[i], dimmed[i], 1e-12));
});

test('a masked feature adds nothing', () => {
  expect(fluxOf(['PAH_6.2'], setMasked(FITTED, ['PAH_6.2'], true))).toEqual(new Float64Array(300));
});

test('a value depends on its wavelength alone', () => {
  const { flux } = tabulate(FITTED, { wavelength: Float64Array.of(6.2, 9.7, 12.94) });
  const mixed = tabulate(FITTED, { wavelength: Float64Array.of(12.94, NaN, 6.2, 12.94, -1, 9.7) });
  expect([...mixed.flux]).toEqual([flux[2], NaN, flux[0], flux[2], NaN, flux[1]]);
});

test('the default grid spans the instrument and resolves its lines', () => {
  const options = { select: ['[NeII]'] };
  const [low, high] = [
    tabulate(FITTED, options),
    tabulate(FITTED, { ...options, instrument: 'spitzer.irs.sh' }),
  ];
  expect([low.wavelength[0], low.wavelength.at(-1)]).toEqual([5.24, 38.5]);
  expectClose(integralOverFrequency(high), integralOverFrequency(low), 1e-3);
  expectClose(Math.max(...high.flux) / Math.max(...low.flux), 600 / (8.2667 * 12.813 * 1.01), 0.03);
});

test('what cannot be tabulated is refused', () => {
  expect(() => tabulate(classic())).toThrow(/no width yet; give an instrument/);
  expect(() => tabulate(FITTED, { fluxUnit: 'Jy' })).toThrow(/fitted in MJy \/ sr/);
  expect(Math.max(...tabulate(classic(), { instrument: IRS }).flux)).toBe(0);
});
