import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { isUsable } from '../../../src/engine/index.js';
import { parseFluxUnit } from '../../../src/engine/spectrum/units.js';
import { sharedPath } from '../../shared.js';
import { PYTHON } from '../../python.js';
import { baselineCase } from '../../baseline-case.mjs';

/** The classic pack's minimum for each spectrum, by SciPy. */
export function solveWithBaseline(spectra) {
  const script = fileURLToPath(new URL('solve_baseline.py', import.meta.url));
  const input = JSON.stringify(
    spectra.map((one) => baselineCase(one, { isUsable, parseFluxUnit })),
  );
  const env = { ...process.env, OPENBLAS_NUM_THREADS: '1' };
  return JSON.parse(
    execFileSync(PYTHON, [script, sharedPath('reference')], { input, env, maxBuffer: 1e8 }),
  );
}
