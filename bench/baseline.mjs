// The SciPy baseline in a child process, on one thread and OpenBLAS's own choice of kernel.
import { spawn } from 'node:child_process';
import { join } from 'node:path';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { isUsable } from '../lib/engine/index.js';
import { parseFluxUnit } from '../lib/engine/spectrum/units.js';
import { baselineCase } from '../tests/baseline-case.mjs';
import { SHARED } from './cases.mjs';

export function startBaseline(spectrum) {
  const env = { ...process.env, OPENBLAS_NUM_THREADS: '1', OMP_NUM_THREADS: '1' };
  delete env.OPENBLAS_CORETYPE;
  delete env.OPENBLAS_L2_SIZE;
  const script = fileURLToPath(new URL('time_baseline.py', import.meta.url));
  const stdio = ['pipe', 'pipe', 'inherit'];
  const child = spawn(process.env.PYTHON, [script, join(SHARED, 'reference')], { env, stdio });
  const replies = createInterface(child.stdout)[Symbol.asyncIterator]();
  const send = (request) => child.stdin.write(`${JSON.stringify(request)}\n`);
  send(baselineCase(spectrum, { isUsable, parseFluxUnit }));
  return {
    async time(seconds) {
      send(seconds);
      return JSON.parse((await replies.next()).value);
    },
    stop: () => child.stdin.end(),
  };
}
