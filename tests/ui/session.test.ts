import { describe, expect, test } from 'vitest';
import { exampleSpectrum, fit, readPacks } from '../../src/engine/index.js';
import { maskFeatures } from '../../src/ui/document.js';
import { savedName } from '../../src/ui/session.js';
import { Store } from '../../src/ui/store.js';
import { headlineOf, noticesOf } from '../../src/ui/summary.js';

const spectrum = exampleSpectrum();
const table = readPacks([{ name: 'classic' }]);
const fitted = fit(table, spectrum);

function start(document = { table, spectrum }) {
  const store = new Store(document);
  const status = () =>
    [
      headlineOf(store.scene, store.activity),
      ...noticesOf(store.scene, store.activity).map(({ text }) => text),
    ].join('\n');
  return { store, status };
}

test('a refused action changes nothing and gives its reason', () => {
  const { store, status } = start();
  store.dispatch(maskFeatures(['nothing'], true));
  expect(store.document.table).toBe(table);
  expect(status()).toContain("'nothing'");
});

describe('the scene', () => {
  const [segment] = spectrum.segments;
  const withSegments = (...segments) => ({ ...spectrum, segments });

  test('has the χ² of the fit, and warns when the fit is of other data', () => {
    const { store, status } = start({ table: fitted, spectrum });
    const chi2 = store.scene.models[0].residuals.reduce((sum, value) => sum + value ** 2, 0);
    expect(chi2 / fitted.fit.chi2).toBeCloseTo(1, 8);
    expect(status()).not.toContain('other data');
    const brighter = { ...segment, flux: segment.flux.map((value) => 1.1 * value) };
    store.load({ table: fitted, spectrum: withSegments(brighter) }, 'Change');
    expect(status()).toContain('other data');
  });

  test('keeps the data and names the fault when the instrument is unknown', () => {
    const { store, status } = start({
      table,
      spectrum: withSegments({ ...segment, instrument: ['nope'] }),
    });
    expect(store.scene.data[0].flux).toHaveLength(segment.flux.length);
    expect(status()).toContain("'nope'");
  });

  test.each([
    'one: {kind: line, wavelength: 12.813}',
    'one: {kind: dust_continuum, temperature: 100}\ndust: {kind: attenuation, tau: 0}',
  ])('has a model for the pack %s', (text) => {
    const small = fit(readPacks([{ name: 'small.yaml', text }]), spectrum);
    const { store, status } = start({ table: small, spectrum });
    expect(store.scene.problem).toBeNull();
    expect(store.scene.models[0].curves.components.map(({ name }) => name)).toContain('one');
    expect(status()).not.toContain('other data');
  });
});

test.each([
  ['M101_Nucleus_irs.ipac', 'M101_Nucleus_irs'],
  ['../data/ngc.1.fits.gz', 'ngc.1'],
  ['C:\\data\\a:b?.ecsv', 'a_b_'],
  ['z 0.02', 'z 0.02'],
  ['.hidden.tbl', 'hidden'],
  ['', 'spectrum'],
])('the label %s is saved as %s_pahlab.ecsv', (label, stem) => {
  expect(savedName(label)).toBe(`${stem}_pahlab.ecsv`);
});
