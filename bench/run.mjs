// Times fits beside the SciPy baseline. The two take turns, so that both meet the same machine.
import { cpus } from 'node:os';
import { fit } from '../lib/engine/index.js';
import { startBaseline } from './baseline.mjs';
import { classic, hasShared, spectra } from './cases.mjs';

const ROUNDS = 5;
const SECONDS_A_TURN = 0.6;

const median = (values) => values.toSorted((a, b) => a - b)[values.length >> 1];
const milliseconds = (times) => Number((1000 * median(times)).toPrecision(3));

function time(run, seconds) {
  const times = [];
  for (const end = performance.now() + 1000 * seconds; performance.now() < end;) {
    const start = performance.now();
    run();
    times.push((performance.now() - start) / 1000);
  }
  return times;
}

async function measure({ spectrum, target }) {
  const run = () => fit(classic, spectrum);
  const { chi2, points } = run().fit;
  time(run, 2);
  if (!hasShared) return { points, 'pahlab ms': milliseconds(time(run, ROUNDS * SECONDS_A_TURN)) };

  const baseline = startBaseline(spectrum);
  const difference = chi2 / (await baseline.time(SECONDS_A_TURN)).chi2 - 1;
  if (!(Math.abs(difference) < 1e-6)) process.exitCode = 1;
  const [ours, theirs] = [[], []];
  for (let round = 0; round < ROUNDS; round++) {
    ours.push(...time(run, SECONDS_A_TURN));
    theirs.push(...(await baseline.time(SECONDS_A_TURN)).times);
  }
  baseline.stop();
  return {
    points,
    'pahlab ms': milliseconds(ours),
    'baseline ms': milliseconds(theirs),
    'times as fast': Number((median(theirs) / median(ours)).toFixed(1)),
    target,
    'χ² / baseline − 1': Number(difference.toPrecision(2)),
  };
}

console.log(`${cpus()[0].model}, Node ${process.version}; medians, one thread each`);
if (!hasShared) console.log('../shared is missing: timing synthetic spectra, with no baseline.');
const rows = {};
for (const one of spectra()) rows[one.name] = await measure(one);
console.table(rows);
if (process.exitCode) console.error('A χ² differs from the baseline’s by more than 1e-6.');
