// npm run pack-table: fits the real spectra, and rewrites the table in docs/science-packs.md.
import { existsSync, readFileSync } from 'node:fs';
import { format, resolveConfig } from 'prettier';
import { bundle } from './tools/bundle.mjs';
import * as cases from './tools/pack-cases.mjs';
import { inRoot, main, replaceFile } from './tools/project.mjs';

const FOLDER = inRoot('../shared/data/spectra');
const PAGE = inRoot('docs/science-packs.md');
const TABLE = /(?<=<!-- table -->\n).*(?=<!-- \/table -->)/s;
const HEADINGS = [
  'spectrum',
  'pack',
  'aim',
  'misfit',
  'χ²/dof',
  '`classic` misfit',
  '`classic` χ²/dof',
  'χ² ratio',
  'spread',
];

const percent = (share) => `${(100 * share).toFixed(2)}%`;

async function loadEngine() {
  await import('./embed-packs.mjs');
  await import('./embed-kernel.mjs');
  const { text } = await bundle('src/engine/index.ts', { format: 'esm' });
  return import(`data:text/javascript;base64,${Buffer.from(text).toString('base64')}`);
}

function rowOf(engine, name, one) {
  const spectrum = cases.spectrumOf(engine, FOLDER, one);
  const [own, classic] = [one.pack, 'classic'].map((pack) => cases.fitted(engine, pack, spectrum));
  const figures = (table) => [
    percent(cases.misfitOf(engine, table, spectrum)),
    (table.fit.chi2 / table.fit.dof).toFixed(2),
  ];
  const hasBands = cases.mainPowers(own).every((power) => power > 0);
  return [
    name,
    `\`${one.pack}\``,
    one.target ? `${100 * one.target}%` : '',
    ...figures(own),
    ...figures(classic),
    (own.fit.chi2 / classic.fit.chi2).toPrecision(2),
    hasBands ? percent(cases.spreadOf(engine, one.pack, spectrum)) : '',
  ];
}

await main(async () => {
  if (!existsSync(FOLDER)) throw new Error(`The table needs the real spectra in ${FOLDER}.`);
  const page = readFileSync(PAGE, 'utf8');
  if (!TABLE.test(page)) throw new Error(`${PAGE} has lost its <!-- table --> markers.`);
  const engine = await loadEngine();
  const rows = Object.entries(cases.CASES).map(([name, one]) => rowOf(engine, name, one));
  const lines = [HEADINGS, HEADINGS.map(() => '---'), ...rows].map(
    (row) => `| ${row.join(' | ')} |`,
  );
  const options = { ...(await resolveConfig(PAGE)), filepath: PAGE };
  const text = await format(page.replace(TABLE, `\n${lines.join('\n')}\n\n`), options);
  replaceFile(PAGE, text);
  console.log(TABLE.exec(text)[0].trim());
});
