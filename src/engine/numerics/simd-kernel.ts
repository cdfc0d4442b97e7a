// The kernel in WebAssembly, built from assembly/kernel.ts.
import { KERNEL_BYTES } from './kernel.generated.js';
import type { Kernel } from './kernel.js';

const PAGE_BYTES = 65536;

type Exports = Pick<Kernel, 'accumulate'> & { memory: WebAssembly.Memory };

/** Null where WebAssembly is missing, forbidden by the page, or denied memory by `ulimit -v`. */
export function simdKernel(): Kernel | null {
  let instance: WebAssembly.Instance;
  try {
    instance = new WebAssembly.Instance(new WebAssembly.Module(Uint8Array.from(KERNEL_BYTES)));
  } catch {
    return null;
  }
  const { memory, accumulate } = instance.exports as unknown as Exports;
  let view = new Float64Array(memory.buffer);
  return {
    accumulate,
    memory(length) {
      if (view.length >= length) return view;
      memory.grow(Math.ceil((8 * length - view.byteLength) / PAGE_BYTES));
      return (view = new Float64Array(memory.buffer));
    },
  };
}
