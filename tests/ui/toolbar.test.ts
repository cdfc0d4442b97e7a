import { expect, test } from 'vitest';
import { exampleSpectrum, readPacks } from '../../src/engine/index.js';
import {
  chooseInstrument,
  COMMON_INSTRUMENTS,
  instrumentName,
  instrumentsOf,
} from '../../src/ui/toolbar/instruments.js';

test('each common instrument exists, and no two are the same', () => {
  const names = Object.values(COMMON_INSTRUMENTS).map(instrumentName);
  expect(names).toEqual(Object.keys(COMMON_INSTRUMENTS));
});

test('an instrument has its common name however it is spelt', () => {
  expect(instrumentName(['jwst.miri.*'])).toBe('JWST MIRI MRS');
  expect(instrumentName(['jwst.miri.mrs.ch1.A'])).toBe('jwst.miri.mrs.ch1.A');
  expect(instrumentName(null)).toBe('Unknown');
});

test('a choice sets every segment, unless the data lie outside it', () => {
  const [segment] = exampleSpectrum().segments;
  const spectrum = { segments: [segment, { ...segment, instrument: null }], redshift: 0 };
  const document = { table: readPacks([{ name: 'classic' }]), spectrum };
  expect(instrumentsOf(spectrum)).toHaveLength(2);
  expect(() => chooseInstrument(['jwst.nirspec.*']).apply(document)).toThrow('lie outside');
  const action = chooseInstrument(['iso.sws.aot6.*']);
  const next = action.apply(document);
  expect(instrumentsOf(next.spectrum)).toEqual([['iso.sws.aot6.*']]);
  expect(action.apply(next)).toBe(next);
});
