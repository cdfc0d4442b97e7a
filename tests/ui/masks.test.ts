import { describe, expect, test } from 'vitest';
import { exampleSpectrum, readPacks } from '../../src/engine/index.js';
import { formatRanges, maskOf, parseRanges, type Draft } from '../../src/ui/masks/ranges.js';
import { tallyOf } from '../../src/ui/masks/tally.js';

const BLANK = { name: '', from: '', to: '', centre: '', list: '', width: '1' };
const around = { ...readPacks([{ name: 'classic' }]), selection: new Set(['starlight']) };
const make = (draft: Partial<Draft>) =>
  maskOf({ ...BLANK, source: 'range', unit: 'microns', frame: 'observed', ...draft }, around);

describe('ranges as text', () => {
  test.each(['5-6', '5 – 6', '5 to 6', '5 6', '50e-1-6.', ' 5–6, '])('reads %j', (text) => {
    expect(parseRanges(text)).toEqual([[5, 6]]);
  });

  test.each(['5', '5-', '-5-6', '5-6-7', '5,5-6,5', 'a-b', '0x5-6'])('refuses %j', (text) => {
    expect(() => parseRanges(text)).toThrow(/is not a (range|number)/);
  });

  test('keeps the digits of the ends that were not retyped', () => {
    const before = [[Math.PI, 10 / 3] as const, [30, Infinity] as const];
    expect(formatRanges(before)).toBe('3.14159–3.33333, 30–∞');
    expect(parseRanges('3.14159–4, 31–∞', before)).toEqual([
      [Math.PI, 4],
      [31, Infinity],
    ]);
  });
});

test.each<[Partial<Draft>, string]>([
  [{ to: '5' }, 'From is empty'],
  [{ source: 'centre', centre: '-3' }, 'not above 0'],
  [{ source: 'centre', centre: '3', width: '0' }, 'give one above 0'],
  [{ source: 'list', list: ' , ' }, 'list is empty'],
  [{ source: 'list', list: '12.8 NeII' }, "'NeII' is not a number"],
  [{ source: 'selection' }, 'No line or band is selected'],
])('a new mask from %j is refused', (draft, reason) => {
  expect(() => make(draft)).toThrow(reason);
});

test('a point that is both flagged and masked counts once, as flagged', () => {
  const segment = {
    ...exampleSpectrum().segments[0],
    wavelength: Float64Array.of(5, 6, 7, 8, 9),
    flux: Float64Array.of(1, 1, NaN, 1, 1),
    sigma: null,
    mask: Uint8Array.of(1, 0, 0, 0, 0),
  };
  const masks = [make({ from: '3', to: '4', frame: 'rest' })];
  expect(tallyOf({ segments: [segment], redshift: 1 }, masks)).toEqual({
    total: 5,
    flagged: 2,
    masked: 2,
  });
});
