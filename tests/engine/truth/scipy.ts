// SciPy as the outside truth for constrained fits and measurements.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { PYTHON } from '../../python.js';

function plain(_key, value) {
  if (value instanceof Float64Array) return [...value];
  return typeof value === 'number' && !Number.isFinite(value) ? String(value) : value;
}

/** Runs one of solve.py's jobs on each of the cases. */
export function scipy(job, cases) {
  const script = fileURLToPath(new URL('solve.py', import.meta.url));
  const env = { ...process.env, OPENBLAS_NUM_THREADS: '1' };
  const input = JSON.stringify(cases, plain);
  return JSON.parse(execFileSync(PYTHON, ['-B', script, job], { input, env, maxBuffer: 1e8 }));
}
