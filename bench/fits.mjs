// Times fits beside the SciPy baseline. They take turns, so that all meet the same machine.
import { fit, fixed, readPacks, setParameter } from '../lib/engine/index.js';
import { classic, hasShared, neighbourOf, spectra } from './cases.mjs';
import { startBaseline, startModel } from './python.mjs';
import { median, milliseconds, rounded, time } from './timing.mjs';

const ROUNDS = 7;
const SECONDS_A_TURN = 0.5;
/** Code that runs once a fit is optimised only after some hundreds of them. */
const WARM_UP_SECONDS = 5;
const SAME_MINIMUM = 1e-6;

/** `reference` is the χ² to reach: the baseline's by default, and none when null. */
function inEngine(name, target, run, reference) {
  const turn = (seconds) => ({ times: time(run, seconds), chi2: run(0).fit.chi2 });
  return { name, target, reference, time: turn };
}

function refits(spectrum) {
  const fitted = fit(classic, spectrum);
  const edited = [6.225, 6.215].map((centre) =>
    setParameter(fitted, 'PAH_6.2', 'wavelength', fixed(centre)),
  );
  const neighbours = [1, 2].map((seed) => neighbourOf(spectrum, seed));
  const [local, galaxy] = [{ local: true }, readPacks([{ name: 'galaxy' }])];
  return [
    inEngine(
      'local refit after an edit',
      60,
      (i) => fit(edited[i % 2], spectrum, local),
      fit(edited[0], spectrum).fit.chi2,
    ),
    inEngine(
      'local fit of the next spaxel',
      60,
      (i) => fit(fitted, neighbours[i % 2], local),
      fit(classic, neighbours[0]).fit.chi2,
    ),
    inEngine('galaxy pack', 0.5, () => fit(galaxy, spectrum, { errorFloor: 0.01 }), null),
  ];
}

async function compare({ name, spectrum }, isLarge) {
  const model = startModel(spectrum);
  const [first] = (await model.time(1e-9)).times;
  const baseline = hasShared ? startBaseline(spectrum) : null;
  const runners = [
    inEngine('whole fit', isLarge ? 25 : 6, () => fit(classic, spectrum)),
    { name: 'from Python', target: isLarge ? 20 : 1.5, ...model },
    ...(isLarge ? refits(spectrum) : []),
    ...(baseline ? [{ name: 'baseline', reference: null, ...baseline }] : []),
  ];
  for (const runner of runners)
    Object.assign(runner, await runner.time(WARM_UP_SECONDS), { times: [] });
  for (let round = 0; round < ROUNDS; round++) {
    for (const runner of runners) runner.times.push(...(await runner.time(SECONDS_A_TURN)).times);
  }
  for (const runner of runners) runner.stop?.();

  const standard = baseline ? runners.at(-1) : runners[0];
  const rows = runners.map(({ name: label, times, target, chi2, reference = standard.chi2 }) => {
    const difference = reference && chi2 / reference - 1;
    if (reference && !(Math.abs(difference) < SAME_MINIMUM)) {
      console.error(`${name}, ${label}: χ² is ${chi2}, and should be ${reference}.`);
      process.exitCode = 1;
    }
    const ratio = baseline && {
      'times as fast': rounded(median(standard.times) / median(times), 2),
      target,
    };
    return [
      `${name}: ${label}`,
      { ms: milliseconds(times), ...ratio, 'χ² off by': difference && rounded(difference, 1) },
    ];
  });
  return [...rows, [`${name}: a process's first fit`, { ms: milliseconds([first]) }]];
}

export async function timeFits() {
  const [small, large] = spectra();
  return Object.fromEntries([...(await compare(small, false)), ...(await compare(large, true))]);
}
