import fc from 'fast-check';
import { expect, test } from 'vitest';
import {
  convertFlux,
  parseFluxUnit,
  POWER_TO_FLUX_HZ,
  powerUnitOf,
  toMicrons,
} from '../../../src/engine/spectrum/units.js';
import { astropy, unlessRefused } from '../formats/astropy.js';

const of = (...values) => Float64Array.from(values);

/** A spelling, and the same unit for astropy. */
const SPELLINGS = [
  ['MJy sr-1', 'MJy/sr'],
  ['mJy/sr', 'mJy/sr'],
  ['MJy/ster', 'MJy/sr'],
  ['MJy', 'MJy'],
  ['mJy', 'mJy'],
  ['JY', 'Jy'],
  ['[Jy]', 'Jy'],
  ['Janskys per steradian', 'Jy/sr'],
  ['µJy/arcsec²', 'uJy/arcsec2'],
  ['nJy arcmin^{-2}', 'nJy/arcmin2'],
  ['Jy/deg**2', 'Jy/deg2'],
  ['erg/s/cm^2/A', 'erg/(s cm2 AA)'],
  ['ERGS/SEC/CM2/HZ', 'erg/(s cm2 Hz)'],
  ['erg s⁻¹ cm⁻² Å⁻¹', 'erg/(s cm2 AA)'],
  ['10**(-17) erg/s/cm2/Angstrom', '1e-17 erg/(s cm2 AA)'],
  ['2.5 x 10^-20 W/m2/micron', '2.5e-20 W/(m2 um)'],
  ['10-3 Jy', 'mJy'],
  ['W m**-2 um**-1', 'W/(m2 um)'],
  ['W/m^2 sr', 'W/(m2 sr)'],
  ['nW.m-2.sr-1', 'nW/(m2 sr)'],
  ['mW/m2', 'mW/m2'],
  ['W/cm2/cm-1', 'W/cm'],
];

test('flux units agree with astropy, in its own spellings and in other people’s', () => {
  const cases = astropy(
    `
def in_family(unit):
    per_angle = u.rad in unit.decompose().bases
    flux = 1 * unit * (u.sr if per_angle else 1)
    if flux.unit.is_equivalent("W/m"):
        flux = flux / (299792458 * u.m / u.s)
    return ["intensity" if per_angle else "flux_density",
            flux.to_value(u.MJy if per_angle else u.mJy, u.spectral_density(7.7 * u.um))]
result = []
for typed, plain, canonical in given:
    unit = u.Unit(plain)
    result.append([typed, *in_family(unit)])
    result.append([typed, *in_family(u.Unit(canonical))])
    for text in (unit.to_string(), unit.decompose().to_string()):
        result.append([text, *in_family(u.Unit(text))])
    if "2.5" not in plain:
        result += [[unit.to_string(style), *in_family(unit)] for style in ("fits", "unicode")]
`,
    SPELLINGS.map(([typed, plain]) => [typed, plain, parseFluxUnit(typed).canonical]),
  );
  expect(cases.length).toBeGreaterThan(5 * SPELLINGS.length);
  for (const [text, family, factor] of cases) {
    const unit = parseFluxUnit(text);
    expect(unit.family, text).toBe(family);
    expect(unit.toFamily(7.7) / factor, text).toBeCloseTo(1, 12);
  }
});

test('spectral axes agree with astropy', () => {
  const units = ['um', 'micron', 'nm', 'Angstrom', 'm', 'mm', 'Hz', 'THz', 'cm-1', '1 / m'];
  const code = 'result = [(3 * u.Unit(x)).to_value(u.um, u.spectral()) for x in given]';
  astropy(code, units).forEach((microns, i) =>
    expect(toMicrons(of(3), units[i])[0] / microns, units[i]).toBeCloseTo(1, 13),
  );
  expect(toMicrons(of(5.1), 'MICRONS')).toEqual(of(5.1));
  expect(() => toMicrons(of(1), 'Jy')).toThrow(/no wavelength/);
});

test('a unit of power is the stated flux times frequency', () => {
  const code = 'result = [u.Unit(power).to(u.Unit(flux) * u.Hz) for power, flux in given]';
  const pairs = [
    [powerUnitOf(null), 'MJy/sr'],
    [powerUnitOf('Jy'), 'mJy'],
  ];
  const [intensity, density] = astropy(code, pairs);
  expect(intensity / POWER_TO_FLUX_HZ.intensity).toBeCloseTo(1, 13);
  expect(density / POWER_TO_FLUX_HZ.flux_density).toBeCloseTo(1, 13);
});

test('flux converts within a family only', () => {
  expect(convertFlux(of(2), of(10), 'Jy', 'mJy')).toEqual(of(2000));
  expect(convertFlux(of(2.99792458e-14), of(100), 'W/m2', 'Jy')[0]).toBeCloseTo(1, 13);
  expect(() => convertFlux(of(1), of(10), 'MJy', 'MJy/sr')).toThrow(/solid angle/);
});

test.each(['MJY/SR', 'mjy', 'Mjy'])('%s is neither taken for MJy nor for mJy', (text) => {
  expect(() => parseFluxUnit(text)).toThrow(/may be MJy or mJy/);
});

test.each(['', 'DN/s', 'Jy/beam', 'um', 'Jy2', 'Jy 2', 'Jy/', '(Jy', '0 Jy', '-1 Jy', 'Jy^1.5'])(
  '"%s" is refused',
  (text) => expect(() => parseFluxUnit(text)).toThrow(/as a flux unit/),
);

test('any text is refused cleanly or means the same as its canonical spelling', () => {
  const piece = fc.constantFrom(...'Jy Jy m sr 10 2 - / ( ) ^ e .'.split(' '), ' ');
  fc.assert(
    fc.property(fc.string({ unit: piece, maxLength: 6 }), (text) => {
      const unit = unlessRefused(() => parseFluxUnit(text));
      if (!unit) return;
      expect(parseFluxUnit(unit.canonical).toFamily(5) / unit.toFamily(5)).toBeCloseTo(1, 12);
    }),
    { seed: 1, numRuns: 5000 },
  );
});
