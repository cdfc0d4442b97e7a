// The SIMD twin of src/engine/numerics/plain-kernel.ts, in AssemblyScript. Its contract is the
// Kernel interface in src/engine/numerics/kernel.ts. Positions count doubles from address 0.

export function weigh(at: i32, weightsAt: i32, height: i32): void {
  const end = <usize>((at + height) << 3);
  for (let i = <usize>(at << 3), w = <usize>(weightsAt << 3); i < end; i += 16, w += 16) {
    v128.store(i, f64x2.mul(v128.load(i), v128.load(w)));
  }
}

function storeSum(address: usize, lanes: v128): void {
  store<f64>(address, f64x2.extract_lane(lanes, 0) + f64x2.extract_lane(lanes, 1));
}

export function multiply(leading: i32, width: i32, height: i32, outAt: i32): void {
  const stride = <usize>(height << 3);
  const outStride = <usize>(width << 3);
  for (let a = 0; a < leading; a += 3) {
    for (let b = a; b < width; b += 3) {
      let s00 = f64x2.splat(0);
      let s01 = s00;
      let s02 = s00;
      let s10 = s00;
      let s11 = s00;
      let s12 = s00;
      let s20 = s00;
      let s21 = s00;
      let s22 = s00;
      const end = <usize>(a + 1) * stride;
      for (let i = <usize>a * stride, j = <usize>b * stride; i < end; i += 16, j += 16) {
        const b0 = v128.load(j);
        const b1 = v128.load(j + stride);
        const b2 = v128.load(j + 2 * stride);
        let value = v128.load(i);
        s00 = f64x2.add(s00, f64x2.mul(value, b0));
        s01 = f64x2.add(s01, f64x2.mul(value, b1));
        s02 = f64x2.add(s02, f64x2.mul(value, b2));
        value = v128.load(i + stride);
        s10 = f64x2.add(s10, f64x2.mul(value, b0));
        s11 = f64x2.add(s11, f64x2.mul(value, b1));
        s12 = f64x2.add(s12, f64x2.mul(value, b2));
        value = v128.load(i + 2 * stride);
        s20 = f64x2.add(s20, f64x2.mul(value, b0));
        s21 = f64x2.add(s21, f64x2.mul(value, b1));
        s22 = f64x2.add(s22, f64x2.mul(value, b2));
      }
      let out = <usize>((outAt + a * width + b) << 3);
      storeSum(out, s00);
      storeSum(out + 8, s01);
      storeSum(out + 16, s02);
      out += outStride;
      storeSum(out, s10);
      storeSum(out + 8, s11);
      storeSum(out + 16, s12);
      out += outStride;
      storeSum(out, s20);
      storeSum(out + 8, s21);
      storeSum(out + 16, s22);
    }
  }
}
