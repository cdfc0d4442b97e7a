// Seeded random numbers that are the same in every host.

/** Uniform on (0, 1): a Weyl sequence through the 32-bit finaliser of MurmurHash3. */
export function uniformSource(seed: number): () => number {
  const mix = (word: number): number => {
    let x = Math.imul(word ^ (word >>> 16), 0x85ebca6b);
    x = Math.imul(x ^ (x >>> 13), 0xc2b2ae35);
    return (x ^ (x >>> 16)) >>> 0;
  };
  const stream = mix(seed | 0);
  let state = 0;
  return () => {
    state = (state + 0x9e3779b9) | 0;
    return (mix(mix(state) ^ stream) + 0.5) / 2 ** 32;
  };
}

/** Standard normal, by the Box-Muller transform. */
export function normalSource(seed: number): () => number {
  const uniform = uniformSource(seed);
  return () => Math.sqrt(-2 * Math.log(uniform())) * Math.cos(2 * Math.PI * uniform());
}
