import { execFileSync } from 'node:child_process';
import { expect, test } from 'vitest';
import * as engine from '../../../src/engine/index.js';
import { PYTHON } from '../../python.js';
import { classic, pack, row } from '../fit/helpers.js';
import { observed, scene } from '../truth/scene.js';

const { describeTie, fit, fixed, removeFeatures, setMasked, setParameter, setTie, writePack } =
  engine;

const TEXT = `'[NeIII]': {kind: line, wavelength: 15.555}
'[NeIII]_36': {kind: line, wavelength: 36.0135, power: {tied: {feature: '[NeIII]', ratio: 0.09}}}
cmp7: {kind: dust_feature, wavelength: {a: 7.6, b: 7.85}, fwhm: 0.4, asymmetry: -1}
band: {kind: dust_feature, wavelength: 8.61, fwhm: {tied: a}, power: {tied: {feature: cmp7, ratio: {value: 0.2, bounds: [-0.05#, 0.05#]}}}}
cmp17: {kind: dust_feature, wavelength: [16.4, 17], fwhm: 1, tied: {cmp7: {param: power, ratio: {value: 0.6, bounds: [0.3, 1]}}}}
ionic: {kind: line, wavelength: {x: 10.5, y: 12.8}, shared: [delta_v, sigma_v], sigma_v: {value: 80, bounds: [0, 500]}, delta_v: {bounds: [-300, 300]}}
H2: {kind: line, wavelength: [9.66, 12.28], shared: delta_v, tied: [{feature: ionic, param: delta_v}]}
glow: {kind: dust_continuum, temperature: 200, model: mine}
dust: {kind: attenuation, applies_to: [cmp7, line], model: {name: mine, wavelength: [5, 10], depth: [1e-3, 2]}}
ice: {kind: absorption, wavelength: 6, fwhm: 0.3, applies_to: glow}
`;
const table = pack(TEXT);

test('a pack may write ties in every form', () => {
  expect(table.ties.map(describeTie)).toEqual([
    'power of [NeIII]_36 = 0.09 × power of [NeIII]',
    'power of band = 0.2 (0.15, 0.25) × power of cmp7',
    'fwhm of band = fwhm of a',
    'power of cmp17 = 0.6 (0.3, 1) × power of cmp7',
    'ionic shares one delta_v',
    'ionic shares one sigma_v',
    'H2 shares one delta_v',
    'delta_v of H2 = delta_v of ionic',
  ]);
  expect(row(table, 'band').fwhm).toEqual(fixed(0.4));
  expect(row(table, 'H200').delta_v).toEqual({ val: 0, min: -300, max: 300 });
});

const FAULTS = [
  [
    "feature: '[NeIII]'",
    "feature: '[NeII]'",
    /line 2.*no feature or group.*did you mean '\[NeIII\]'/,
  ],
  ['15.555', "15.555, power: {tied: '[NeIII]_36'}", /line 1.*cycle/],
  ['asymmetry: -1', 'power: {tied: band}', /line 3.*cycle/],
  ['tied: a}', 'tied: cmp7}', /line 4.*only strengths add up/],
  ['tied: a}', 'tied: glow}', /line 4.*'glow' has no fwhm/],
  ['ratio: 0.09', 'ratio: -1', /line 2.*ratio is -1/],
  ['[cmp7, line]', '[cmp7, lines]', /line 9.*unknown applies_to 'lines'/],
  ['model: mine', 'model: G22', /line 8.*did you mean 'G21'/],
  ['[1e-3, 2]', '[1, 2, 3]', /line 9.*as many depths/],
];
const SYNTAX_FAULTS = [
  ['ratio: 0.09', 'ration: 0.09', /line 2.*did you mean 'ratio'/],
  ["feature: '[NeIII]'", 'feature: [NeIII]', /line 2.*in quotes/],
  ['shared: delta_v', 'shared: deltav', /line 7.*did you mean 'delta_v'/],
  ['depth:', 'depths:', /line 9.*did you mean 'depth'/],
];

test.each([...FAULTS, ...SYNTAX_FAULTS])('%s as %s is refused', (good, bad, message) => {
  expect(() => pack(TEXT.replace(good, bad))).toThrow(message);
});

test('the schema takes these packs, and refuses faults of syntax', () => {
  const code = `
import json, sys, jsonschema, yaml
check = jsonschema.Draft202012Validator(json.load(open("packs/science.schema.json", "rb")))
print(json.dumps([check.is_valid(yaml.safe_load(text)) for text in json.load(sys.stdin)]))`;
  const faulty = SYNTAX_FAULTS.map(([good, bad]) => TEXT.replace(good, bad));
  const input = JSON.stringify([TEXT, writePack(table), 'include: [classic]', ...faulty]);
  expect(JSON.parse(execFileSync(PYTHON, ['-c', code], { input }))).toEqual([
    true,
    true,
    true,
    ...faulty.map(() => false),
  ]);
});

test('a tie may be on a parameter that both sides leave at its default', () => {
  const text = 'a: {kind: line, wavelength: 9}\nb: {kind: line, wavelength: 8, sigma_v: {tied: a}}';
  expect(pack(text).ties.map(describeTie)).toEqual(['sigma_v of b = sigma_v of a']);
});

test('include brings in a built-in pack, whose features may be tied to', () => {
  const merged = pack(
    "include: [classic]\nnew: {kind: line, wavelength: 36, power: {tied: '[NeIII]'}}",
  );
  expect(merged.features.slice(0, -1)).toEqual(classic().features);
  expect(() => pack('include: [clasic]')).toThrow(/line 1.*did you mean 'classic'/);
  expect(() => pack('include: classic\nsilicate: {kind: attenuation}')).toThrow(
    /already in classic/,
  );
});

test('a written pack reads back with its ties and curves', () => {
  const sorted = (one) => ({ ...one, ties: one.ties.map((tie) => JSON.stringify(tie)).sort() });
  expect(sorted(pack(writePack(table)))).toEqual(sorted(table));
});

test('a pack can be written with any one row masked or removed', () => {
  for (const { name } of table.features) {
    const others = pack(writePack(setMasked(table, [name], true))).features.map((one) => one.name);
    const gone = name === 'glow' ? ['glow', 'ice'] : [name];
    expect(others).toEqual(
      table.features.map((one) => one.name).filter((one) => !gone.includes(one)),
    );
    expect(pack(writePack(removeFeatures(table, gone))).features).toHaveLength(others.length);
  }
});

test('a curve is written when the first row that names it is left out', () => {
  const text = `a: {kind: line, wavelength: 9}
b: {kind: attenuation, applies_to: a, model: {name: mine, wavelength: [5, 10], depth: [1, 2]}}
c: {kind: attenuation, model: mine}`;
  expect(pack(writePack(setMasked(pack(text), ['a'], true))).curves).toEqual(pack(text).curves);
});

test('a fitted table with shared parameters can be written as a pack', () => {
  const shared = ['fwhm', 'delta_v', 'power'].reduce(
    (one, key) => setTie(one, { name: key === 'delta_v' ? 'ionic' : 'cmp11', key, to: null }),
    scene({
      ionic: 'delta_v: {bounds: [-300, 300]}',
      cmp11: 'bounds: {fwhm: [-10%, 10%], power: [0, 5000]}',
    }),
  );
  const spectrum = observed(scene(), { seed: 1 });
  // SIV is outside the data, so the fit leaves its shift alone.
  const result = fit(shared, {
    ...spectrum,
    segments: spectrum.segments.map((one) => ({
      ...one,
      mask: Uint8Array.from(one.wavelength, (lam) => +(lam < 10.9)),
    })),
  });
  expect(row(result, 'SIV').status).toBe('ignored');
  expect(pack(writePack(result)).ties).toHaveLength(3);
});

test('an edit of a shared parameter reaches the whole group', () => {
  expect(row(setParameter(table, 'y', 'sigma_v', fixed(5)), 'x').sigma_v).toEqual(fixed(5));
  const added = engine.addFeature(table, {
    name: 'z',
    group: 'ionic',
    kind: 'line',
    wavelength: fixed(9),
  });
  expect(row(added, 'z').sigma_v).toEqual(row(table, 'x').sigma_v);
});

test('a shared width goes back to the instrument for the whole group', () => {
  const typed = setTie(setParameter(table, 'x', 'fwhm', fixed(0.1)), {
    name: 'ionic',
    key: 'fwhm',
    to: null,
  });
  expect(row(typed, 'y')).toMatchObject({ fwhm: fixed(0.1), fwhmSource: 'user' });
  expect(row(engine.releaseWidth(typed, 'x'), 'y').fwhmSource).toBe('instrument');
});

test('ties and applies_to follow rows that are removed', () => {
  const features = table.features.filter(({ group }) => group !== 'cmp7');
  const { table: next, warnings } = engine.reconcile({ ...table, features }, table);
  expect(warnings).toHaveLength(3);
  expect(engine.checkTable(next).ties).toHaveLength(table.ties.length - 3);
  expect(row(next, 'dust').appliesTo).toBe('line');
  expect(() => removeFeatures(table, ['glow'])).toThrow(/'ice'.*applies_to/);
});

test('edits replace ties, refuse cycles and drop the fit', () => {
  const tie = { name: 'band', key: 'power', to: 'a', ratio: fixed(2) };
  expect(
    setTie(table, tie).ties.filter(({ name, key }) => name === 'band' && key === 'power'),
  ).toEqual([tie]);
  expect(() => setTie(table, { name: 'a', key: 'power', to: 'band' })).toThrow(/cycle/);
  expect(() => engine.removeTie(table, { name: 'a', key: 'power' })).toThrow(/No tie on/);
  const result = fit(
    setTie(scene(), { ...tie, to: 'a8', ratio: { val: 2, min: 2, max: 3 } }),
    observed(scene()),
  );
  expect(row(result, 'band').note).toBe('at a bound: lowest tie ratio');
  const freed = engine.removeTie(result, tie);
  expect([freed.fit, freed.ties, row(freed, 'band').note]).toEqual([null, [], '']);
  expect(engine.setModel(engine.setModel(table, 'glow', null), 'dust', 'G21').curves).toEqual([]);
});
