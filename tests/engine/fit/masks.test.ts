import { expect, test } from 'vitest';
import { exampleSpectrum, fit, rangesAround, setMasks } from '../../../src/engine/index.js';
import { classic, cropped, row, withSegments } from './helpers.js';

const SPECTRUM = exampleSpectrum();
const mask = (ranges, more) => ({
  name: 'mine',
  ranges,
  frame: 'observed',
  enabled: true,
  inverted: false,
  ...more,
});
const chi2With = (masks, spectrum = SPECTRUM) => fit(setMasks(classic(), masks), spectrum).fit.chi2;
const flagged = (isOut) =>
  withSegments(SPECTRUM, ({ wavelength }) => ({
    mask: Uint8Array.from(wavelength, (lam) => +isOut(lam)),
  }));

test("a mask is the same as flagging its points, and adds to the data's flags", () => {
  const expected = chi2With(
    [],
    flagged((lam) => (lam >= 9 && lam <= 10) || lam > 30),
  );
  expect(chi2With([mask([[9, 10]])], cropped(SPECTRUM, 0, 30))).toBe(expected);
  expect(chi2With([mask([[9, 10]]), mask([[0, 30]], { name: 'range', inverted: true })])).toBe(
    expected,
  );
  expect(chi2With([mask([[9, 10]], { enabled: false })])).toBe(chi2With([]));
});

test('a rest-frame mask follows the redshift, and names itself where it hides a feature', () => {
  const masks = [mask(rangesAround([12.813], { kms: 9000 }), { frame: 'rest' })];
  const table = fit(setMasks(classic(), masks), SPECTRUM);
  expect(table.fit.chi2).toBe(
    chi2With(
      [],
      flagged((lam) => Math.abs(lam / 1.01 / 12.813 - 1) <= 4500 / 299792.458),
    ),
  );
  expect(row(table, '[NeII]')).toMatchObject({
    status: 'ignored',
    note: expect.stringContaining("mask 'mine'"),
  });
  expect(table.masks).toEqual(masks);
});

test.each([
  [[mask([[10, 9]])], /Mask 'mine': 10 to 9 µm is no range/],
  [[mask([[NaN, 9]])], /no range/],
  [[mask([])], /it has no range/],
  [[mask([[1, 2]], { frame: 'rst' })], /did you mean 'rest'/],
  [[mask([[1, 2]], { name: ' ' })], /needs a name/],
  [[mask([[1, 2]]), mask([[3, 4]])], /Two masks are named 'mine'/],
])('a bad mask is refused: %#', (masks, message) => {
  expect(() => setMasks(classic(), masks)).toThrow(message);
});
