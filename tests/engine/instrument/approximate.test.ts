import { expect, test } from 'vitest';
import { instrumentSegments, readInstrument } from '../../../src/engine/index.js';
import { lineWidth } from '../../../src/engine/instrument/resolution.js';

const names = (match?) => instrumentSegments(match).map(({ name }) => name);
const power = (match, wavelength) =>
  wavelength / lineWidth(instrumentSegments(match), wavelength, 0).val;

test.each([
  ['jwst.miri.lrs', 5, 40],
  ['jwst.miri.lrs', 10, 160],
  ['jwst.miri.lrs', 14, 200],
  ['jwst.miri.mrs_flight', 10, 3323],
  ['akari.*', 3, 99.9],
  ['R=1000', 2.5, 1000],
  ['r = 2.5e3', 38, 2500],
])('%s at %f µm has R = %f', (match, wavelength, expected) => {
  expect(power(match, wavelength)).toBeCloseTo(expected, 2);
});

test('the full list marks the approximate segments', () => {
  const rough = instrumentSegments().filter(({ approximate }) => approximate);
  expect(rough.map(({ name }) => name)).toEqual([
    'akari.irc.ng',
    'jwst.miri.mrs_flight',
    'jwst.miri.lrs',
  ]);
});

test.each([
  ['jwst.miri.mrs.*', 12],
  ['jwst.miri.mrs*', 12],
  ['jwst.miri.*.*', 12],
  ['jwst.miri.*', 12],
  ['jwst.*', 19],
  ['spitzer.irs.*', 8],
  ['*', 87],
])('%s matches only its %i calibrated segments', (glob, count) => {
  expect(names(glob)).toHaveLength(count);
});

test('a list may mix approximate and calibrated segments', () => {
  expect(names(['akari.*', 'spitzer.irs.sl.1'])).toEqual(['akari.irc.ng', 'spitzer.irs.sl.1']);
});

test.each(['R=', 'R=0', 'R=-5', 'R=high', 'R=1e7', 'R=Infinity'])('%s is refused', (match) => {
  expect(() => instrumentSegments(match)).toThrow(/needs a resolving power from 1 to/);
});

test('approximate must be true or false', () => {
  const text = 'a: {range: [5, 9], coefficients: 90, approximate: maybe}';
  expect(() => readInstrument('x.yaml', text)).toThrow(/line 1.*true or false/);
});
