import { readFileSync } from 'node:fs';
import { expect, test } from 'vitest';
import { checkTable, fixed, formatParameter, readPacks } from '../../../src/engine/index.js';
import { describeShared, sharedPath } from '../../shared.js';
import { classic, pack, row } from '../fit/helpers.js';

const OPEN = { val: 0, min: 0, max: Infinity };
const near = (val, min, max) => ({
  val,
  min: expect.closeTo(min, 12),
  max: expect.closeTo(max, 12),
});

test('a bare value is fixed, and a missing strength is free from 0', () => {
  const [band] = pack(
    'a: {kind: dust_feature, wavelength: 6.22, fwhm: {value: 0.2, bounds: [-10%, 10%]}}',
  ).features;
  expect(band).toMatchObject({
    group: '_none_',
    status: 'active',
    wavelength: fixed(6.22),
    power: OPEN,
  });
  expect(band.fwhm).toEqual(near(0.2, 0.18, 0.22));
});

test('lists number their members, and scalars apply to each', () => {
  const { features } = pack(
    'g: {kind: dust_feature, wavelength: [6, 7], fwhm: 0.1, power: [1, {value: 2, bounds: [0, null]}]}',
  );
  expect(features).toMatchObject([
    { name: 'g00', group: 'g', wavelength: fixed(6), fwhm: fixed(0.1), power: fixed(1) },
    { name: 'g01', group: 'g', wavelength: fixed(7), fwhm: fixed(0.1), power: { ...OPEN, val: 2 } },
  ]);
});

test("a group's bare bounds belong to its listed parameter alone", () => {
  const table = pack(
    'H2: {kind: line, wavelength: {S(1): 17, 3.30: 28}, fwhm: 0.1, bounds: [-0.05#, 0.05#]}',
  );
  expect(row(table, '3.30')).toMatchObject({
    wavelength: near(28, 27.95, 28.05),
    fwhm: fixed(0.1),
    power: OPEN,
    fwhmSource: 'user',
  });
});

test("members inherit their group's bounds and do not pass on their own", () => {
  const { features } = pack(`
g:
  kind: dust_feature
  bounds: {fwhm: [-5%, null]}
  features:
    a: {wavelength: 11.33, fwhm: 0.4, bounds: {wavelength: [11.3, 11.4]}}
    b: {wavelength: 11.23, fwhm: 0.2}`);
  expect(features).toMatchObject([
    { wavelength: near(11.33, 11.3, 11.4), fwhm: near(0.4, 0.38, Infinity) },
    { wavelength: fixed(11.23), fwhm: near(0.2, 0.19, Infinity) },
  ]);
});

test('defaults, old names, anchors and merge keys', () => {
  const { features } = pack(`
s: &star {kind: starlight_continuum, temperature: 5e3}
t: {<<: *star, temperature: 3000}
a: {kind: attenuation, bounds: {tau: [1, 5]}}`);
  expect(features).toMatchObject([
    { kind: 'starlight', temperature: fixed(5000) },
    { kind: 'starlight', temperature: fixed(3000) },
    { model: 'S07_attenuation', geometry: 'mixed', tau: { val: 1, min: 1, max: 5 } },
  ]);
});

test('packs merge, unless they repeat a name', () => {
  const extra = (name) => ({
    name: 'mine.yaml',
    text: `\n${name}: {kind: line, wavelength: 14.32}`,
  });
  expect(readPacks([{ name: 'classic.yaml' }, extra('NeV')]).features).toHaveLength(54);
  expect(() => readPacks([{ name: 'classic' }, extra('PAH_7.7a')])).toThrow(
    /^mine.yaml, line 2, feature 'PAH_7.7a': this name is already in part_classic_bands, line \d+/,
  );
  expect(() => readPacks([{ name: 'clasic' }])).toThrow(/did you mean 'classic'/);
});

test.each([
  [
    'a:\n  kind: dust_featur',
    /line 2, feature 'a': unknown kind 'dust_featur'; did you mean 'dust_feature'/,
  ],
  [
    'a:\n  kind: line\n  wavelenght: 5',
    /line 3, feature 'a': unknown key 'wavelenght'; did you mean 'wavelength'/,
  ],
  ['a: {wavelength: 5}', /give it a kind/],
  ['a: {kind: dust_feature, wavelength: 5}', /needs a fwhm/],
  ['a: {kind: line, wavelength: 5, tau: 1}', /line has no tau/],
  ['a: {kind: line, wavelength: 5, geometry: screen}', /line has no geometry/],
  ['a: {kind: line, wavelength: -5}', /wavelength is -5; give a value above 0/],
  ['a: {kind: line, wavelength: 5 um}', /'5 um'; give a number/],
  ['a: {kind: line, wavelength: .nan}', /finite number/],
  ['a: {kind: line, wavelength: {value: 5, bounds: [6, 7]}}', /5 lies outside its bounds \(6, 7\)/],
  ['a: {kind: line, wavelength: {value: 5, bounds: [6, 4]}}', /lower one first/],
  ['a: {kind: line, wavelength: {value: 5, bounds: [4]}}', /not a pair/],
  ['a: {kind: line, wavelength: {value: 5, bonds: [4, 6]}}', /did you mean 'bounds'/],
  ['a: {kind: line, wavelength: 5, bounds: {fwhm: [1, 2]}}', /fwhm has bounds but no value/],
  ['a: {kind: line, wavelength: 5, bounds: {power: [0, 10%]}}', /relative to a value/],
  ['a: {kind: line, wavelength: 5, fwhm: 1, bounds: [0, 9]}', /say which parameter/],
  ['a: {kind: dust_feature, wavelength: [5, 6], fwhm: [1]}', /fwhm does not match wavelength/],
  ['a: {kind: attenuation, model: S08}', /unknown model 'S08'; use one of S07_attenuation/],
  ['[NeII]: {kind: line, wavelength: 5}', /in quotes/],
  [
    'a: {kind: line, wavelength: 5}\n\na: {kind: line, wavelength: 6}',
    /line 3: 'a' is already on line 1/,
  ],
  ['a: {kind: line', /line 1: not valid YAML/],
  ['a: &a {kind: line, wavelength: [*a]}', /nested more than/],
  ['', /no features here/],
  ['a: 5', /give it keys/],
])('%j is refused in one line', (text, message) => {
  expect(() => pack(text)).toThrow(message);
  expect(() => pack(text)).toThrow(/^pack\.yaml, line \d+[^\n]+$/);
});

test('a table edited outside the engine is held to the same rules', () => {
  const table = classic();
  const withFirst = (change) => ({
    ...table,
    features: table.features.with(0, { ...table.features[0], ...change }),
  });
  expect(checkTable(table)).toEqual(table);
  expect(() => checkTable(withFirst({ name: 'silicate' }))).toThrow(
    /rows 0 and 52 share this name/,
  );
  expect(() => checkTable(withFirst({ temperature: fixed(0) }))).toThrow(
    /^Feature 'starlight': temperature is 0/,
  );
  expect(() => checkTable(withFirst({ status: 'off' }))).toThrow(/unknown status 'off'/);
});

test('parameters print with their bounds', () => {
  expect(formatParameter({ val: Math.PI / 2, min: 1, max: NaN })).toBe('1.571 (1, ∞)');
  expect(formatParameter(fixed(4))).toBe('4 (fixed)');
  expect(formatParameter(undefined)).toBe('--');
});

describeShared('our classic pack', () => {
  test('is the model that PAHFIT users have', () => {
    expect(classic()).toEqual(pack(readFileSync(sharedPath('data/packs/classic.yaml'), 'utf8')));
  });
});
