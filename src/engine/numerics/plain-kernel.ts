// The kernel in plain JavaScript, for hosts without WebAssembly SIMD.
import { TILE, type Kernel } from './kernel.js';

function multiplyTile(
  data: Float64Array,
  a: number,
  b: number,
  height: number,
  out: number,
  width: number,
): void {
  let [s00, s01, s02, s10, s11, s12, s20, s21, s22] = [0, 0, 0, 0, 0, 0, 0, 0, 0];
  const [twice, end] = [2 * height, (a + 1) * height];
  for (let i = a * height, j = b * height; i < end; i++, j++) {
    const b0 = data[j];
    const b1 = data[j + height];
    const b2 = data[j + twice];
    let value = data[i];
    s00 += value * b0;
    s01 += value * b1;
    s02 += value * b2;
    value = data[i + height];
    s10 += value * b0;
    s11 += value * b1;
    s12 += value * b2;
    value = data[i + twice];
    s20 += value * b0;
    s21 += value * b1;
    s22 += value * b2;
  }
  storeRow(data, out, s00, s01, s02);
  storeRow(data, out + width, s10, s11, s12);
  storeRow(data, out + 2 * width, s20, s21, s22);
}

function storeRow(
  data: Float64Array,
  at: number,
  first: number,
  second: number,
  third: number,
): void {
  data[at] = first;
  data[at + 1] = second;
  data[at + 2] = third;
}

export function plainKernel(): Kernel {
  let memory = new Float64Array(0);
  return {
    memory: (length) => (memory.length < length ? (memory = new Float64Array(length)) : memory),
    weigh(at, weightsAt, height) {
      const data = memory;
      for (let i = 0; i < height; i++) data[at + i] *= data[weightsAt + i];
    },
    multiply(leading, width, height, outAt) {
      for (let a = 0; a < leading; a += TILE) {
        for (let b = a; b < width; b += TILE) {
          multiplyTile(memory, a, b, height, outAt + a * width + b, width);
        }
      }
    },
  };
}
