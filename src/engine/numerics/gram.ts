// The Gram matrix AᵀA. Rows are taken a panel at a time, holding only the columns that reach it,
// so narrow columns cost little and the panel stays in cache.
import type { Column } from './columns.js';
import { TILE, type Kernel } from './kernel.js';
import { plainKernel } from './plain-kernel.js';
import { simdKernel } from './simd-kernel.js';

/** Not a power of two, which would put every column in the same cache sets. */
const TALLEST_PANEL = 312;
/** In a single panel, every narrow column would cost as much as a wide one. */
const FEWEST_PANELS = 2;

let chosen: Kernel | undefined;

/** Copies rows `top` to `top + height` of a run of values to `at`, with 0 where it has none. */
function copyRows(
  data: Float64Array,
  at: number,
  { start, values }: Column,
  top: number,
  height: number,
): void {
  const first = Math.max(start, top);
  const end = Math.min(start + values.length, top + height);
  if (end - first < height) data.fill(0, at, at + height);
  const isWhole = end - first === values.length;
  data.set(isWhole ? values : values.subarray(first - start, end - start), at + first - top);
}

/** The products of the first `leading` columns with all of them, as a row-major matrix. */
export function gram(
  columns: readonly Column[],
  rows: number,
  leading = columns.length,
): Float64Array {
  const kernel = (chosen ??= simdKernel() ?? plainKernel());
  const n = columns.length;
  const weightsAt = (n + TILE) * TALLEST_PANEL;
  const outAt = weightsAt + TALLEST_PANEL;
  const data = kernel.memory(outAt + (n + TILE) ** 2);
  const present = new Int32Array(n);
  const result = new Float64Array(leading * n);
  const panelRows = Math.min(TALLEST_PANEL, 2 * Math.ceil(rows / (2 * FEWEST_PANELS)));

  for (let top = 0; top < rows; top += panelRows) {
    const height = Math.min(panelRows, rows - top + ((rows - top) % 2));
    let count = 0;
    let leaders = 0;
    let loaded: Float64Array | undefined;
    for (let j = 0; j < n && (j < leading || leaders > 0); j++) {
      const { start, values, weights } = columns[j];
      if (start >= top + height || start + values.length <= top) continue;
      copyRows(data, count * height, columns[j], top, height);
      if (weights) {
        if (weights !== loaded)
          copyRows(data, weightsAt, { start: 0, values: weights }, top, height);
        loaded = weights;
        kernel.weigh(count * height, weightsAt, height);
      }
      present[count++] = j;
      if (j < leading) leaders++;
    }
    const width = TILE * Math.ceil(count / TILE);
    data.fill(0, count * height, width * height);
    kernel.multiply(leaders, width, height, outAt);
    for (let i = 0; i < leaders; i++) {
      const row = present[i] * n;
      const from = outAt + i * width;
      for (let j = i; j < count; j++) result[row + present[j]] += data[from + j];
    }
  }
  for (let i = 0; i < leading; i++) {
    for (let j = 0; j < i; j++) result[i * n + j] = result[j * n + i];
  }
  return result;
}

/** AᵀA and Aᵀy. */
export function normalEquations(
  columns: readonly Column[],
  y: Float64Array,
): { hessian: Float64Array; downhill: Float64Array } {
  const n = columns.length;
  const both = gram([...columns, { start: 0, values: y }], y.length, n);
  const downhill = new Float64Array(n);
  for (let i = 0; i < n; i++) {
    downhill[i] = both[i * (n + 1) + n];
    both.copyWithin(i * n, i * (n + 1), i * (n + 1) + n);
  }
  return { hessian: both.subarray(0, n * n), downhill };
}
