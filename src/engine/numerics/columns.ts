// Tall matrices as lists of columns, each of which is zero outside one run of rows.

export interface Column {
  /** The first row of the run. */
  readonly start: number;
  readonly values: Float64Array;
  /** Multiplies the values, row by row. It spans every row of the matrix. */
  readonly weights?: Float64Array;
}

/** The first index of an ascending array whose value is at least `value`. */
export function firstAtLeast(sorted: ArrayLike<number>, value: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (sorted[middle] < value) low = middle + 1;
    else high = middle;
  }
  return low;
}

/** The indices that put `values` in ascending order, ties as they came; null if they are already. */
export function ascendingOrder(values: ArrayLike<number>): number[] | null {
  let i = 1;
  while (i < values.length && values[i - 1] <= values[i]) i++;
  if (i >= values.length) return null;
  const order = new Array<number>(values.length);
  for (i = 0; i < order.length; i++) order[i] = i;
  return order.sort((a, b) => (values[a] < values[b] ? -1 : values[a] > values[b] ? 1 : 0));
}

/** out[offset + i] += factor · values[i] */
export function addScaled(
  out: Float64Array,
  offset: number,
  factor: number,
  values: Float64Array,
): void {
  for (let i = 0; i < values.length; i++) out[offset + i] += factor * values[i];
}

export function dot(a: Float64Array, b: Float64Array): number {
  let sum = 0;
  for (let i = 0; i < a.length; i++) sum += a[i] * b[i];
  return sum;
}

/** A square, row-major matrix times a vector. */
export function multiply(matrix: Float64Array, vector: Float64Array): Float64Array {
  const n = vector.length;
  const product = new Float64Array(n);
  for (let i = 0; i < n; i++) {
    let sum = 0;
    for (let j = 0; j < n; j++) sum += matrix[i * n + j] * vector[j];
    product[i] = sum;
  }
  return product;
}

/** The first `rows` × `columns` entries from (top, left) of a row-major matrix `width` wide. */
export function block(
  matrix: Float64Array,
  width: number,
  [top, rows]: [number, number],
  [left, columns]: [number, number],
): Float64Array {
  const part = new Float64Array(rows * columns);
  for (let i = 0; i < rows; i++) {
    for (let j = 0; j < columns; j++) part[i * columns + j] = matrix[(top + i) * width + left + j];
  }
  return part;
}
