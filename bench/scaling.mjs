// How time and memory grow with the points of a spectrum, and with the number of fits.
import { execFileSync } from 'node:child_process';
import { fileURLToPath } from 'node:url';
import { fit } from '../lib/engine/index.js';
import { classic, IRS, MRS, synthetic } from './cases.mjs';
import { milliseconds, rounded, time } from './timing.mjs';

const SCRIPT = fileURLToPath(import.meta.url);
const MEGABYTE = 2 ** 20;

const JOBS = {
  points(count) {
    const spectrum = synthetic(count, MRS, 28);
    let most = 0;
    const run = () => {
      fit(classic, spectrum);
      most = Math.max(most, process.memoryUsage.rss());
    };
    time(run, 1);
    const ms = milliseconds(time(run, 2));
    return {
      ms,
      'µs a point': rounded((1000 * ms) / count, 2),
      'process MB': Math.round(most / MEGABYTE),
    };
  },
  fits(count) {
    const spectrum = synthetic(294, IRS, 38);
    const row = {};
    for (let done = 1; done <= count; done++) {
      fit(classic, spectrum);
      if (done !== count / 10 && done % (count / 2) !== 0) continue;
      // The second collection waits for the arrays that the first one freed.
      globalThis.gc();
      globalThis.gc();
      const { heapUsed, external } = process.memoryUsage();
      row[`MB held after ${done}`] = rounded((heapUsed + external) / MEGABYTE);
    }
    return row;
  },
};

/** In a process of its own, so that the memory is this job's. */
export const alone = (job, count) =>
  JSON.parse(execFileSync(process.execPath, ['--expose-gc', SCRIPT, job, count]));

if (process.argv[1] === SCRIPT)
  console.log(JSON.stringify(JOBS[process.argv[2]](Number(process.argv[3]))));
