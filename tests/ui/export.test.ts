import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { expect, test } from 'vitest';
import * as engine from '../../src/engine/index.js';
import { pythonCode } from '../../src/ui/export/code.js';
import { classic, expectClose, pack, withSegments } from '../engine/fit/helpers.js';
import { astropy, scratchFolder } from '../engine/formats/astropy.js';

const NAMES = [
  '<img src=x onerror=alert(1)>',
  '=1+1',
  `''' + str(1/0) + """\\\n#`,
  'model',
  'Brα',
  '<<',
  'null',
];
const free = (val, share) => ({ val, min: val * (1 - share), max: val * (1 + share) });

const spectrum = { ...engine.exampleSpectrum(), redshift: 0.011 };
let table = NAMES.reduce(
  (sum, name, i) =>
    engine.addFeature(sum, {
      name,
      kind: 'line',
      wavelength: engine.fixed(20 + i),
      group: i % 2 ? NAMES[2] + 'g' : '',
    }),
  classic(),
);
table = engine.setParameter(table, 'PAH_6.2', 'fwhm', free(0.19, 0.2));
table = engine.setParameter(table, '[NeII]', 'fwhm', engine.fixed(0.13));
table = engine.setGeometry(
  engine.setMasked(table, ['PAH_33.1', NAMES[2]], true),
  'silicate',
  'screen',
);
table = engine.setModel(table, 'silicate', {
  name: "it's mine",
  wavelength: Float64Array.of(1, 8, 9.7, 13, 50),
  depth: Float64Array.of(1, 0.2, 1, 0.3, 0.1),
});
table = engine.setTie(table, {
  name: 'PAH_8.6',
  key: 'power',
  to: 'PAH_7.7_cmp',
  ratio: free(0.1, 0.2),
});
table = engine.setMasks(table, [
  {
    name: NAMES[2],
    ranges: [
      [9, 9.5],
      [16, 16.2],
    ],
    frame: 'rest',
    enabled: true,
    inverted: false,
  },
  { name: 'range', ranges: [[5.5, Infinity]], frame: 'observed', enabled: true, inverted: true },
  { name: 'off', ranges: [[7, 8]], frame: 'observed', enabled: false, inverted: false },
]);
const fitted = engine.fit(table, spectrum);
const folder = scratchFolder();

test('the copied code gives the same fit in Python, whatever the names', () => {
  const result = astropy(
    `import pahlab
spec = pahlab.example_spectrum()
with __import__("contextlib").redirect_stdout(sys.stderr):
    exec(given)
result = {"chi2": model.fit_info["chi2"], "masks": list(model.masks), "status": dict(zip(model.features["name"].tolist(), model.features["status"].tolist()))}`,
    pythonCode({ table: fitted, spectrum }),
  );
  expectClose(result.chi2, fitted.fit.chi2, 1e-8);
  expect(result.masks).toEqual(fitted.masks.map(({ name }) => name));
  expect(result.status).toEqual(
    Object.fromEntries(fitted.features.map(({ name, status }) => [name, status])),
  );
});

test('an exported pack is the same model, without the masked features', () => {
  expect(pack(engine.writePack(engine.fit(classic(), spectrum)))).toEqual(classic());
  const again = engine.fit({ ...pack(engine.writePack(fitted)), masks: fitted.masks }, spectrum);
  expect(again.features).toHaveLength(fitted.features.length - 2);
  expectClose(again.fit.chi2, fitted.fit.chi2, 1e-8);
});

test('astropy reads the exported curves, and they give back χ²', () => {
  const fluxUnit = '1e-17 erg / (Angstrom s cm2 sr)';
  const [{ wavelength }] = spectrum.segments;
  const convert = (values) => engine.convertFlux(values, wavelength, 'MJy / sr', fluxUnit);
  const [whole] = withSegments(spectrum, ({ flux, sigma }) => ({
    flux: convert(flux),
    sigma: convert(sigma),
    fluxUnit,
  })).segments;
  const part = (from, to) => ({
    ...whole,
    ...Object.fromEntries(
      ['wavelength', 'flux', 'sigma'].map((key) => [key, whole[key].slice(from, to)]),
    ),
  });
  const instrument = [
    'spitzer.irs.sl.1',
    'spitzer.irs.sl.2',
    'spitzer.irs.ll.1',
    'spitzer.irs.ll.2',
  ];
  const curves = engine.curveTable(
    { ...fitted, instrument },
    { ...spectrum, segments: [part(0, 200), part(200)] },
  );
  writeFileSync(join(folder, 'm.ecsv'), engine.writeEcsv(curves));
  writeFileSync(join(folder, 'm.fits'), engine.writeFits(curves));
  const results = astropy(
    `fits.open("m.fits").verify("exception")
result = []
for t in (Table.read("m.ecsv"), Table.read("m.fits", unit_parse_strict="raise")):
    meta = {key.lower(): value for key, value in t.meta.items()}
    parts = sum(t[name] for name in t.colnames[8:] if t[name].unit)
    result.append({
        "chi2": float((((t["flux"] - t["model"]) / t["sigma"])[t["mask"] == 0] ** 2).sum()),
        "adds": bool(np.allclose(parts, t["model"], rtol=1e-12, atol=0)),
        "unit": t["model"].unit == u.Unit(given), "second": int(t["segment"].sum()),
        "names": t.colnames, "meta": [meta["redshift"], meta["instrume"]]})`,
    fluxUnit,
    folder,
  );
  for (const result of results) {
    expectClose(result.chi2, fitted.fit.chi2, 1e-9);
    expect(result).toMatchObject({
      adds: true,
      unit: true,
      second: 280,
      meta: [0.011, instrument.join(', ')],
    });
  }
  const [ecsv, fits] = results.map(({ names }) => names);
  expect(ecsv).toEqual(expect.arrayContaining([NAMES[0], '=1+1', 'model_2', '[NeII]']));
  expect(fits).toEqual(expect.arrayContaining(['1_1', 'model_2', 'NeII', 'PAH_6_2']));
});
