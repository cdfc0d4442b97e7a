import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { isUsable } from '../../../src/engine/index.js';
import { parseFluxUnit } from '../../../src/engine/spectrum/units.js';
import { sharedPath } from '../../shared.js';
import { PYTHON } from '../../python.js';

function caseOf({ segments, redshift }) {
  const { family, toFamily } = parseFluxUnit(segments[0].fluxUnit);
  const rows = segments.flatMap((segment) =>
    [...segment.wavelength].flatMap((lam, i) =>
      isUsable(segment, i)
        ? [[lam, segment.flux[i] * toFamily(lam), segment.sigma[i] * toFamily(lam)]]
        : [],
    ),
  );
  return { rows, instrument: segments[0].instrument[0], redshift, family };
}

/** The classic pack's minimum for each spectrum, by SciPy. */
export function solveWithBaseline(spectra) {
  const script = fileURLToPath(new URL('solve_baseline.py', import.meta.url));
  const input = JSON.stringify(spectra.map(caseOf));
  const env = { ...process.env, OPENBLAS_NUM_THREADS: '1' };
  return JSON.parse(
    execFileSync(PYTHON, [script, sharedPath('reference')], { input, env, maxBuffer: 1e8 }),
  );
}
