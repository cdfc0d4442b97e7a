// The Gram matrix AᵀA. Rows are taken a panel at a time, holding only the columns that reach it,
// so narrow columns cost little and the panel stays in cache. Products go in 3 × 3 register tiles.
import type { Column } from './columns.js';

const TILE = 3;

let panel = new Float64Array(0);
const tile = new Float64Array(TILE * TILE);

/** Writes the products of the panel's columns a to a + 2 with b to b + 2 into `tile`. */
function multiplyTile(data: Float64Array, height: number, a: number, b: number): void {
  let [s00, s01, s02, s10, s11, s12, s20, s21, s22] = [0, 0, 0, 0, 0, 0, 0, 0, 0];
  const end = (a + TILE) * height;
  for (let i = a * height, j = b * height; i < end; i += TILE, j += TILE) {
    const b0 = data[j];
    const b1 = data[j + 1];
    const b2 = data[j + 2];
    let value = data[i];
    s00 += value * b0;
    s01 += value * b1;
    s02 += value * b2;
    value = data[i + 1];
    s10 += value * b0;
    s11 += value * b1;
    s12 += value * b2;
    value = data[i + 2];
    s20 += value * b0;
    s21 += value * b1;
    s22 += value * b2;
  }
  tile[0] = s00;
  tile[1] = s01;
  tile[2] = s02;
  tile[3] = s10;
  tile[4] = s11;
  tile[5] = s12;
  tile[6] = s20;
  tile[7] = s21;
  tile[8] = s22;
}

/** Copies rows `top` to `top + height` of a column into the panel, interleaved with its tile. */
function pack(data: Float64Array, slot: number, column: Column, top: number, height: number): void {
  const { values, weights } = column;
  const start = column.start | 0;
  const first = start > top ? start : top;
  const end = Math.min(start + values.length, top + height) | 0;
  const origin = ((slot - (slot % TILE)) * height + (slot % TILE)) | 0;
  if (end - first < height) for (let i = 0; i < height; i++) data[origin + i * TILE] = 0;
  let at = (origin + (first - top) * TILE) | 0;
  for (let i = first; i < end; i = (i + 1) | 0, at = (at + TILE) | 0) {
    data[at] = weights ? values[(i - start) | 0] * weights[i] : values[(i - start) | 0];
  }
}

/** The products of the first `leading` columns with all of them, as a row-major matrix. */
export function gram(
  columns: readonly Column[],
  rows: number,
  leading = columns.length,
): Float64Array {
  const n = columns.length;
  const result = new Float64Array(leading * n);
  const panelRows = rows < 2000 ? 64 : 128;
  if (panel.length < (n + TILE) * panelRows) panel = new Float64Array((n + TILE) * panelRows);
  const present = new Int32Array(n);

  for (let top = 0; top < rows; top += panelRows) {
    const height = Math.min(panelRows, rows - top);
    let count = 0;
    for (let j = 0; j < n; j++) {
      const { start, values } = columns[j];
      if (start >= top + height || start + values.length <= top) continue;
      if (count === 0 && j >= leading) break;
      pack(panel, count, columns[j], top, height);
      present[count++] = j;
    }
    for (let a = 0; a < count && present[a] < leading; a += TILE) {
      for (let b = a; b < count; b += TILE) {
        multiplyTile(panel, height, a, b);
        for (let i = a; i < a + TILE && i < count && present[i] < leading; i++) {
          for (let j = Math.max(b, i); j < b + TILE && j < count; j++) {
            result[present[i] * n + present[j]] += tile[(i - a) * TILE + j - b];
          }
        }
      }
    }
  }
  for (let i = 0; i < leading; i++)
    for (let j = 0; j < i; j++) result[i * n + j] = result[j * n + i];
  return result;
}
