import { scaleLinear, scaleLog } from 'd3';
import fc from 'fast-check';
import { describe, expect, test } from 'vitest';
import { formatUnit } from '../../src/ui/format.js';
import { samplesOf } from '../../src/ui/samples.js';
import { wavelengthTicks } from '../../src/ui/viewer/axes.js';
import { barsPath, columnsOf, linePath, simplify, thin } from '../../src/ui/viewer/paths.js';

const steps = (from, step, count) => Array.from({ length: count }, (_, i) => from + i * step);

function samples(wavelength, more = {}) {
  const segment = {
    wavelength: Float64Array.from(wavelength),
    flux: Float64Array.from(wavelength),
    sigma: null,
    mask: null,
    fluxUnit: 'Jy',
    instrument: null,
    label: '',
    ...more,
  };
  return samplesOf(segment, 'Jy');
}

describe('samples', () => {
  test.each([
    ['a jump', [...steps(5, 0.1, 20), ...steps(9, 0.1, 20)], [20, 40]],
    ['a lone point between jumps', [...steps(5, 0.1, 20), 9, ...steps(12, 0.1, 20)], [20, 21, 41]],
    ['a jump to the last point', [...steps(5, 0.1, 20), 12], [20, 21]],
    ['a change of sampling', [...steps(5, 0.01, 20), ...steps(5.4, 0.2, 20)], [40]],
    ['repeated wavelengths', steps(5, 0.1, 10).flatMap((at) => Array(9).fill(at)), [90]],
    ['two points', [5, 30], [2]],
    ['no points', [], []],
  ])('runs over %s', (_, wavelength, ends) => {
    expect(samples(wavelength).runs.map(([, end]) => end)).toEqual(ends);
  });

  test('are sorted and converted, and break at unusable points', () => {
    const { wavelength, flux, sigma, runs } = samples([9, 8, 7, NaN, 6, 5], {
      fluxUnit: 'mJy',
      flux: Float64Array.of(9e3, 8e3, 7e3, 1, 6e3, 5e3),
      sigma: Float64Array.of(1e3, 1e3, 0, 1e3, 1e3, 1e3),
    });
    expect([...wavelength]).toEqual([5, 6, 8, 9]);
    expect([...flux]).toEqual([5, 6, 8, 9].map((value) => expect.closeTo(value, 12)));
    expect(sigma[0]).toBeCloseTo(1, 12);
    expect(runs.flat()).toEqual([0, 2, 2, 4]);
  });
});

describe('paths', () => {
  const same = (value) => value;
  const traceOf = (wavelength, values, runs = [[0, values.length]]) => ({
    wavelength: Float64Array.from(wavelength),
    values: Float64Array.from(values),
    start: 0,
    runs,
  });
  const pixels = scaleLinear([0, 30], [0, 30]);

  test("thinning keeps each pixel column's extremes in any window, in at most four points", () => {
    const heights = fc.array(fc.integer({ min: -999, max: 999 }), {
      minLength: 1,
      size: 'xlarge',
      maxLength: 600,
    });
    const upTo = (max) => fc.integer({ min: 1, max });
    const scales = fc.constantFrom(scaleLog, scaleLinear);
    const property = fc.property(
      heights,
      upTo(30),
      upTo(40),
      upTo(40),
      scales,
      (values, width, from, span, scale) => {
        const trace = traceOf(steps(Math.PI, 50 / values.length, values.length), values);
        const x = scale([from, from + span], [0, width]);
        const kept = thin(trace, columnsOf(trace.wavelength, x), x, same).flat();
        const order = kept.map(({ index }) => index);
        expect(order).toEqual([...new Set(order)].sort((a, b) => a - b));
        expect(kept.length).toBeLessThanOrEqual(4 * width + 2);
        for (let column = 0; column < width; column++) {
          const all = values.filter((_, i) => Math.floor(x(trace.wavelength[i])) === column);
          const drawn = kept.filter((point) => Math.floor(point.x) === column).map(({ y }) => y);
          expect([Math.min(...drawn), Math.max(...drawn)]).toEqual([
            Math.min(...all),
            Math.max(...all),
          ]);
        }
      },
    );
    fc.assert(property, { seed: 1, numRuns: 80 });
  });

  test('a line reaches the edges of the window, and does not cross a gap', () => {
    const trace = traceOf(
      [-9, -5, 5, 20, 35, 40],
      [0, 1, 2, 3, 4, 5],
      [
        [0, 3],
        [3, 6],
      ],
    );
    const runs = thin(trace, columnsOf(trace.wavelength, pixels), same, same);
    expect(linePath(runs)).toBe('M-5,1L5,2h0M20,3L35,4h0');
  });

  test('a simplified curve has far fewer points, and strays under a fifth of a pixel', () => {
    const curve = steps(0, 0.5, 800).map((x) => ({ x, y: 200 / (1 + (x - 99) ** 2) + x / 7 }));
    const kept = simplify(curve);
    const line = scaleLinear(
      kept.map(({ x }) => x),
      kept.map(({ y }) => y),
    );
    expect(kept.length).toBeLessThan(100);
    expect(Math.max(...curve.map(({ x, y }) => Math.abs(line(x) - y)))).toBeLessThan(0.2);
  });

  test('error bars in one pixel column merge', () => {
    const trace = traceOf([1, 1.5, 4], [1, 2, 3]);
    const columns = columnsOf(trace.wavelength, pixels);
    expect(barsPath(trace, Float64Array.of(1, 1, 1), columns, same, same)).toBe('M1,0V3M4,2V4');
  });
});

test('wavelength ticks are round, over a wide range and a narrow one', () => {
  expect(wavelengthTicks(scaleLog([5, 38], [0, 800]))).toEqual([
    5, 6, 7, 8, 10, 12, 15, 20, 25, 30,
  ]);
  expect(wavelengthTicks(scaleLog([12.7, 12.9], [0, 360]))).toEqual([
    12.7, 12.75, 12.8, 12.85, 12.9,
  ]);
});

test.each([
  ['1e-22 W / m2', '10⁻²² W/m²'],
  ['MJy sr-1', 'MJy sr⁻¹'],
  ['W / (um m2)', 'W/(µm m²)'],
  ['2.5e-17 erg / s', '2.5e-17 erg/s'],
])('the unit %s shows as %s', (unit, shown) => expect(formatUnit(unit)).toBe(shown));
