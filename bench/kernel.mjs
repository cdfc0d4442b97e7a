// The Gram kernel's multiply-adds a second, beside the most that two-lane arithmetic can do here.
import { gram } from '../lib/engine/numerics/gram.js';
import { uniformSource } from '../lib/engine/numerics/random.js';
import { median, rounded, time } from './timing.mjs';

const [ROWS, COLUMNS] = [4000, 200];
/** Independent products, and as many sums: enough to hide their latency, few enough for the registers. */
const CHAINS = [0, 1, 2, 3, 4, 5];
const ROUNDS = 1e6;

const each = (line) => CHAINS.map(line).join('\n');
const PEAK = `export function run(one: f64): f64 {
  const factor = f64x2.splat(one);
  ${each((i) => `let p${i} = f64x2.splat(one + ${i}), s${i} = f64x2.splat(one - ${i});`)}
  for (let round = 0; round < ${ROUNDS}; round++) {
    ${each((i) => `p${i} = f64x2.mul(p${i}, factor); s${i} = f64x2.add(s${i}, factor);`)}
  }
  return 0 ${each((i) => `+ f64x2.extract_lane(f64x2.add(p${i}, s${i}), 0)`)};
}`;

export async function timeKernel() {
  // The compiler's heap would slow every garbage collection of the other parts.
  const { default: asc } = await import('assemblyscript/asc');
  const { binary } = await asc.compileString(PEAK, {
    optimizeLevel: 3,
    runtime: 'stub',
    enable: 'simd',
  });
  const { run } = new WebAssembly.Instance(new WebAssembly.Module(binary)).exports;
  const random = uniformSource(1);
  const columns = Array.from({ length: COLUMNS }, () => ({
    start: 0,
    values: Float64Array.from({ length: ROWS }, random),
  }));
  const peak = (2 * CHAINS.length * ROUNDS) / median(time(() => run(1), 1));
  const seconds = median(time(() => gram(columns, ROWS), 1));
  const rate = (ROWS * COLUMNS * (COLUMNS + 1)) / 2 / seconds;
  const row = {
    ms: rounded(1000 * seconds),
    'multiply-adds/ns': rounded(rate / 1e9),
    peak: rounded(peak / 1e9),
    share: rounded(rate / peak, 2),
  };
  return { [`Gram matrix, ${ROWS} × ${COLUMNS}`]: row };
}
