/** Products go in register tiles of this many columns a side. */
export const TILE = 3;

/**
 * The inner loops of the Gram matrix. They work on a panel: columns of an even `height`, one after
 * another from the start of the kernel's memory.
 */
export interface Kernel {
  /** At least this many doubles. A later call may detach the array. */
  memory(length: number): Float64Array;
  /** Multiplies the column at `at` by the one at `weightsAt`. */
  weigh(at: number, weightsAt: number, height: number): void;
  /**
   * Writes the upper triangle of the first `leading` columns' products with all `width` of them,
   * row-major at `outAt`. `width` is a whole number of tiles.
   */
  multiply(leading: number, width: number, height: number, outAt: number): void;
}
