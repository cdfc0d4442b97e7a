import { readFileSync } from 'node:fs';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { checkTable, instrumentSegments, readInstrument } from '../../../src/engine/index.js';
import { describeShared, sharedPath } from '../../shared.js';
import { pack } from '../fit/helpers.js';
import { unlessRefused } from '../formats/astropy.js';

const INSTRUMENT =
  'low:\n  a: {range: [5, 9], coefficients: [10, 2]}\n  b: {range: [9, 14], coefficients: 300}\n';
const SCIENCE = `a: &a {kind: line, wavelength: {x: 5.5, y: 6}, bounds: [-1%, 0.1#]}
b:
  kind: dust_feature
  features: {c: {wavelength: 7, fwhm: {value: 1, bounds: [null, 2]}}}
`;

test("a user's instrument pack gives names that need no file", () => {
  expect(instrumentSegments(readInstrument('C:\\packs\\my scope.yaml', INSTRUMENT, '*.a'))).toEqual(
    [{ name: 'my_scope.low.a', min: 5, max: 9, coefficients: [10, 2], approximate: false }],
  );
  expect(() => pack(INSTRUMENT)).toThrow(/this is an instrument pack/);
});

test.each(['\r\n', '\r'])('the line ending %j changes nothing', (ending) => {
  expect(pack(SCIENCE.replaceAll('\n', ending))).toEqual(pack(SCIENCE));
});

test.each([
  ['[5, 9]', '[9, 5]', /line 2: segment 'x.low.a': give a range/],
  ['[10, 2]', '[10, -2]', /R is 0 at 5 µm/],
  ['coefficients: 300', 'coeficients: 300', /line 3.*did you mean 'coefficients'/],
])('an instrument with %s as %s is refused', (good, bad, message) => {
  expect(() => readInstrument('x.yaml', INSTRUMENT.replace(good, bad))).toThrow(message);
});

test.each([
  ['a: ' + '['.repeat(100_000), /nested more than 20/],
  [`a:\n${'- '.repeat(100_000)}x`, /nested more than 20/],
  [
    Array.from(
      { length: 9 },
      (_, i) => `a${i}: &a${i} [${Array(9).fill(i ? `*a${i - 1}` : 1)}]`,
    ).join('\n'),
    /more than 200000 values/,
  ],
  [`a: &a 1\nb: [${Array(1001).fill('*a')}]`, /more than 1000 aliases/],
  [`a: {kind: line, wavelength: [${Array(2001).fill(5)}]}`, /more than 2000 features/],
  ['#'.repeat(2 ** 21 + 1), /characters/],
])('limit %#', (text, message) => expect(() => pack(text)).toThrow(message));

test.each([
  [SCIENCE, (text) => checkTable(pack(text)).features],
  [INSTRUMENT, (text) => instrumentSegments(readInstrument('x.yaml', text))],
])('mutations give a result or a clean error: %#', (good, read) => {
  const edits = fc.array(
    fc.tuple(fc.nat(good.length - 1), fc.constantFrom(...'0-,[]{}:" \n*&!#%x?|')),
    { minLength: 1, maxLength: 3 },
  );
  fc.assert(
    fc.property(edits, (changes) => {
      const text = changes.reduce(
        (all, [at, sign]) => all.slice(0, at) + sign + all.slice(at + 1),
        good,
      );
      expect(unlessRefused(() => read(text).length) ?? 1).toBeGreaterThan(0);
    }),
    { seed: 5, numRuns: 1500 },
  );
});

describeShared("PAHFIT users' packs", () => {
  const text = (name) => readFileSync(sharedPath(`data/packs/${name}`), 'utf8');

  test('load, but for a repeated key', () => {
    const bands = pack(text('pdr_pack_v2.yaml')).features;
    expect(bands).toHaveLength(65);
    expect(bands.find(({ name }) => name === 'PAH_6.2a').fwhm).toEqual({
      val: 0.083,
      min: 0.058,
      max: 0.1,
    });
    const early = text('PDR_pack_early.yml');
    expect(() => pack(early)).toThrow(/line 29: 'H2_Q\(1\)' is already on line 25/);
    expect(pack(early.replace('H2_Q(1)', 'H2_Q(1)a')).features.at(-1).name).toBe('silicate');
    expect(instrumentSegments(readInstrument('spitzer.yaml', text('spitzer.yaml')))).toEqual(
      expect.arrayContaining(instrumentSegments('spitzer.*')),
    );
  });
});
