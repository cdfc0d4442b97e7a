import { expect, test } from 'vitest';
import { prepare } from '../../../src/engine/fit/prepare.js';
import { projectedNormalEquations } from '../../../src/engine/fit/separable.js';
import { bestStrengths } from '../../../src/engine/fit/strengths.js';
import { expectClose, logGrid, pack, synthesize, withValues } from './helpers.js';

const FREE = 'bounds: {wavelength: [null, null], fwhm: [null, null]}';

function problemWith(geometry, tau) {
  const table = pack(`
star: {kind: starlight, temperature: {value: 3000, bounds: [null, null]}}
dust: {kind: dust_continuum, temperature: {value: 90, bounds: [null, null]}}
band: {kind: dust_feature, wavelength: 7.7, fwhm: 0.6, ${FREE}}
wide: {kind: line, wavelength: 17, fwhm: 0.3, ${FREE}}
overlap: {kind: line, wavelength: {value: 14.6, bounds: [14, 15]}}
ice: {kind: absorption, wavelength: 6, fwhm: 0.3, tau: {value: ${tau}, bounds: [0, 9]}, geometry: ${geometry}, ${FREE}}
silicate: {kind: attenuation, tau: {value: ${tau}, bounds: [0, 9]}, geometry: ${geometry}}`);
  const truth = withValues(table, {
    star: { tau: 1e-9 },
    dust: { tau: 1e-4, temperature: 95 },
    band: { power: 9000, fwhm: 0.5 },
    wide: { power: 800, wavelength: 17.05 },
    overlap: { power: 600, wavelength: 14.61 },
  });
  const options = { redshift: 0.005, seed: 1 };
  const segments = [
    ...synthesize(truth, logGrid(5.3, 37, 500), options).segments,
    ...synthesize(truth, logGrid(10, 19, 900), { ...options, instrument: 'spitzer.irs.sh' })
      .segments,
  ];
  return prepare(table, { segments, redshift: 0.005 }, {}).problem;
}

const CASES = ['mixed', 'screen'].flatMap((geometry) => [0.015, 2].map((tau) => [geometry, tau]));

function centralDifference(shape, k, valueAt) {
  const step = 1e-7 * Math.max(shape[k], 1);
  const [below, above] = [-step, step].map((offset) => valueAt(shape.with(k, shape[k] + offset)));
  return above.map((value, i) => (value - below[i]) / (2 * step));
}

test.each(CASES)('the model, with %s geometry at tau %d', (geometry, tau) => {
  const problem = problemWith(geometry, tau);
  const { start, variables } = problem.layout;
  const strengths = bestStrengths(problem, start.strengths).x;
  expect(variables).toHaveLength(12);
  variables.forEach(({ feature, name }, k) => {
    const residualsAt = (shape) => {
      problem.setShape(shape);
      problem.chi2(strengths);
      return problem.residuals.slice();
    };
    const numeric = centralDifference(start.shape, k, residualsAt);
    residualsAt(start.shape);
    const { start: first, values, weights } = problem.derivative(k);
    const errors = numeric.map(
      (value, i) => value + (values[i - first] ?? 0) * (weights?.[i] ?? 1),
    );
    expect(Math.hypot(...errors) / Math.hypot(...numeric), `${feature.name} ${name}`).toBeLessThan(
      1e-6,
    );
  });
});

test.each(CASES)('χ² at the best strengths, with %s geometry at tau %d', (geometry, tau) => {
  const problem = problemWith(geometry, tau);
  const { start, variables } = problem.layout;
  const { downhill } = projectedNormalEquations(problem, bestStrengths(problem, start.strengths));
  variables.forEach(({ feature, name }, k) => {
    const [slope] = centralDifference(start.shape, k, (shape) => {
      problem.setShape(shape);
      return [bestStrengths(problem, start.strengths).chi2];
    });
    expectClose(-2 * downhill[k], slope, 1e-4, `${feature.name} ${name}`);
  });
});
