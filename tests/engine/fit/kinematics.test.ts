import { describe, expect, test } from 'vitest';
import { fit, scalesFor, tabulate, uncertaintyFinder } from '../../../src/engine/index.js';
import { free, observed, scene, times } from '../truth/scene.js';
import { expectClose, IRS, logGrid, MRS, pack, row, synthesize } from './helpers.js';

const LINES = ['NeII', 'NeIII', 'SIII'];
const lines = (keys) =>
  pack(`
dust: {kind: dust_continuum, temperature: 150, tau: ${free(1e-5)}}
band: {kind: dust_feature, wavelength: 12.62, fwhm: 0.53, power: ${free(1500)}}
silicate: {kind: attenuation, tau: ${free(1)}}
ionic: {kind: line, wavelength: {NeII: 12.81, NeIII: 15.56, SIII: 18.71}, power: ${free(400)}, ${keys}}`);

function expectWithinErrors(table, name, key, truth) {
  const { error } = uncertaintyFinder(table.fit)(name, key);
  expect(Math.abs(row(table, name)[key].val - truth), `${key} of ${name}`).toBeLessThan(4 * error);
  expect(error).toBeLessThan(0.2 * Math.abs(truth));
}

// An unresolved line is about 120 km/s wide in MRS, and 3000 km/s in IRS.
describe.each([
  [MRS, 4000, 60, [700, -450], 1000],
  [IRS, 300, 1200, [10_000, -8000], 15_000],
])('from a start at 0 in %s', (instrument, points, sigma, shifts, reach) => {
  const cases = ['separable', 'lm'].flatMap((fitter) =>
    ['', 'shared: [delta_v, sigma_v]'].flatMap((shared) =>
      [null, reach].map((bound) => [fitter, shared, bound]),
    ),
  );
  test.each(cases)('%s finds shifts of several widths {%s} within %s', (fitter, shared, bound) => {
    const start = lines(
      `delta_v: ${free(0, bound && -bound, bound)}, sigma_v: ${free(0, 0, bound)}, ${shared}`,
    );
    for (const shift of shifts) {
      const truth = lines(`delta_v: ${shift}, sigma_v: ${sigma}`);
      const spectrum = synthesize(truth, logGrid(11, 20.3, points), { instrument, seed: 3 });
      const result = fit(start, spectrum, { fitter });
      for (const name of LINES) {
        expectWithinErrors(result, name, 'delta_v', shift);
        expectWithinErrors(result, name, 'sigma_v', sigma);
        expectWithinErrors(result, name, 'power', 400);
      }
      const distinct = new Set(LINES.map((name) => row(result, name).delta_v.val));
      expect(distinct.size).toBe(shared ? 1 : 3);
    }
  });
});

test('a typed width is honoured, and a dispersion adds to it', () => {
  const spectrum = synthesize(lines('fwhm: 0.05'), logGrid(11, 20, 2000), { instrument: MRS });
  expectClose(row(fit(lines('fwhm: 0.05'), spectrum), 'NeII').power.val, 400, 1e-6);
  const { fwhm, sigma_v } = row(fit(lines(`fwhm: 0.03, sigma_v: ${free(0)}`), spectrum), 'NeII');
  expect(fwhm.val).toBe(0.03);
  expectClose(sigma_v.val, ((0.04 / 12.81) * 299792.458) / Math.sqrt(8 * Math.LN2), 1e-4);
});

test('one line in two segments whose R differs twofold has one power', () => {
  const [centre, power] = [20.8, 300];
  const segments = [
    ['spitzer.irs.ll.1', 2.9524, logGrid(20.5, 24, 60)],
    ['spitzer.irs.ll.2', 5.9048, logGrid(17, 21.1, 90)],
  ].map(([instrument, slope, wavelength]) => {
    const width = 1 / slope / Math.sqrt(8 * Math.LN2);
    const peak = (1e10 * power * centre ** 2) / (2.99792458e14 * width * Math.sqrt(2 * Math.PI));
    const flux = wavelength.map((lam) => peak * Math.exp(-0.5 * ((lam - centre) / width) ** 2));
    const sigma = flux.map(() => 0.1);
    return { wavelength, flux, sigma, mask: null, fluxUnit: 'MJy/sr', instrument: [instrument] };
  });
  const result = fit(pack(`a: {kind: line, wavelength: ${centre}}`), { segments, redshift: 0 });
  expectClose(row(result, 'a').power.val, power, 1e-9);
  expect(result.fit.chi2).toBeLessThan(1e-9);
  for (const { wavelength, flux, instrument } of segments)
    expectClose(
      Math.max(...tabulate(result, { wavelength, instrument }).flux),
      Math.max(...flux),
      1e-9,
    );
});

test.each([0, 1])('a 10%% offset is recovered with segment %d held', (referenceSegment) => {
  const { segments, redshift } = observed(scene());
  segments[1] = times(segments[1], 1.1);
  const result = fit(scene(), { segments, redshift }, { scaleSegments: true, referenceSegment });
  const [scales, level] = [scalesFor(result.segmentScales, segments), [1, 1.1][referenceSegment]];
  expect(scales[referenceSegment]).toBe(1);
  expectClose(scales[1] / scales[0], 1.1, 1e-6);
  expectClose(row(result, 'NeII').power.val, 400 * level, 1e-6);
  const { wavelength, instrument, flux } = segments[1];
  expectClose(
    tabulate(result, { wavelength, instrument, scale: scales[1] }).flux[9],
    flux[9],
    1e-6,
  );
});
