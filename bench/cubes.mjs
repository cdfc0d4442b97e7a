// Times model.fit_cube. Each case has a Python process of its own, held to its cores.
import { execFileSync } from 'node:child_process';
import { availableParallelism } from 'node:os';
import { fileURLToPath } from 'node:url';
import { hasShared, SHARED } from './cases.mjs';

const round = (value) => Number(value.toPrecision(3));

function run(name, cores) {
  const env = { ...process.env, OPENBLAS_NUM_THREADS: '1', OMP_NUM_THREADS: '1' };
  delete env.OPENBLAS_CORETYPE;
  delete env.OPENBLAS_L2_SIZE;
  const script = fileURLToPath(new URL('time_cubes.py', import.meta.url));
  const options = { env, stdio: ['ignore', 'pipe', 'inherit'] };
  return JSON.parse(execFileSync(process.env.PYTHON, [script, name, cores, SHARED], options));
}

function tiled() {
  const rowOf = ({ spaxels, seconds }, against, target) => ({
    'spaxels with data': spaxels,
    seconds: round(seconds),
    'spaxels/s': round(spaxels / seconds),
    ...(against && {
      'times the row above': round(spaxels / seconds / (against.spaxels / against.seconds)),
      target,
    }),
  });
  const one = run('m83', 1);
  const rows = {
    'baseline, a sample': rowOf(one.baseline),
    'one core': rowOf(one, one.baseline, 8),
  };
  if (availableParallelism() > 1) rows['two cores'] = rowOf(run('m83', 2), one, 1.7);
  console.log('M83 tiled to 100 × 100 spaxels');
  console.table(rows);
  if (one.excess < 1e-6) return;
  console.error(`A spaxel's χ² is above the baseline’s by ${one.excess} of it.`);
  process.exitCode = 1;
}

function large() {
  const cores = Math.min(2, availableParallelism());
  const { spaxels, seconds, megabytes, chi2 } = run('large', cores);
  console.log('A synthetic, memory-mapped cube of 50 × 50 × 10,000');
  console.table([
    {
      cores,
      spaxels,
      seconds: round(seconds),
      'peak MB beyond the file': round(megabytes),
      target: 1000,
      'median χ²/dof': round(chi2),
    },
  ]);
}

export function benchCubes() {
  if (hasShared) tiled();
  large();
}
