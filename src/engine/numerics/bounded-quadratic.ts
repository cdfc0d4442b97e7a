// Bounded least squares from its normal equations, by the active-set method of
// Stark & Parker 1995 (Computational Statistics 10, 129). Every test is relative to a variable's
// own diagonal entry, so columns may differ by many orders of magnitude.
import type { Box } from './box.js';
import { SubsetCholesky } from './cholesky.js';

export interface QuadraticSolution {
  readonly x: Float64Array;
  /** The factor over the variables that are off their bounds. */
  readonly free: SubsetCholesky;
}

/** A scaled slope below this share of the largest scaled term is rounding. */
const SLOPE_TOLERANCE = 1e-14;
/** A column this small has underflowed. */
const SMALLEST_DIAGONAL = 1e-280;

/**
 * Minimises ½xᵀHx − bᵀx within the box, for a positive semi-definite H. `start` lies in the box;
 * the nearer its set of free variables is to the solution's, the fewer steps are needed.
 */
export function solveBoundedQuadratic(
  hessian: Float64Array,
  b: Float64Array,
  { lower, upper }: Box,
  start: Float64Array,
): QuadraticSolution {
  const n = b.length;
  const x = start.slice();
  const free = new SubsetCholesky(hessian, n);
  const isFree = new Uint8Array(n);
  const downhill = new Float64Array(n);
  const step = new Float64Array(n);
  const norms = new Float64Array(n);
  let tolerance = 0;
  for (let j = 0; j < n; j++) {
    if (!(hessian[j * n + j] > SMALLEST_DIAGONAL)) continue;
    norms[j] = Math.sqrt(hessian[j * n + j]);
    tolerance = Math.max(tolerance, (SLOPE_TOLERANCE * Math.abs(b[j])) / norms[j]);
    if (lower[j] < x[j] && x[j] < upper[j] && free.add(j)) isFree[j] = 1;
  }

  function updateDownhill(): void {
    downhill.set(b);
    for (let j = 0; j < n; j++) {
      const value = x[j];
      if (value !== 0) for (let i = 0; i < n; i++) downhill[i] -= hessian[j * n + i] * value;
    }
  }

  /** Moves to the minimum over the free variables, fixing each that meets a bound on the way. */
  function descend(): void {
    const { members } = free;
    for (;;) {
      free.solve(downhill, step);
      let share = 1;
      let blocking = -1;
      for (let i = 0; i < members.length; i++) {
        if (step[i] === 0) continue;
        const j = members[i];
        const room = ((step[i] > 0 ? upper[j] : lower[j]) - x[j]) / step[i];
        if (room < share) [share, blocking] = [room, i];
      }
      for (let i = 0; i < members.length; i++) {
        const j = members[i];
        x[j] = Math.min(Math.max(x[j] + share * step[i], lower[j]), upper[j]);
        downhill[j] *= 1 - share;
      }
      if (blocking < 0) return updateDownhill();
      const j = members[blocking];
      x[j] = step[blocking] > 0 ? upper[j] : lower[j];
      isFree[j] = 0;
      free.removeAt(blocking);
    }
  }

  /** The held variable with the steepest way into the box, or -1 at the solution. */
  function steepest(refused: ReadonlySet<number>): number {
    let [best, slope] = [-1, tolerance];
    for (let j = 0; j < n; j++) {
      if (isFree[j] || norms[j] === 0) continue;
      const hasRoom = downhill[j] > 0 ? x[j] < upper[j] : x[j] > lower[j];
      const scaled = Math.abs(downhill[j]) / norms[j];
      if (hasRoom && scaled > slope && !refused.has(j)) [best, slope] = [j, scaled];
    }
    return best;
  }

  updateDownhill();
  descend();
  // Rounding can send a freed variable straight back; it then waits until another has moved.
  const refused = new Set<number>();
  for (let round = 0; round < 10 * n + 50; round++) {
    const j = steepest(refused);
    if (j < 0) break;
    const before = x[j];
    free.add(j, true);
    isFree[j] = 1;
    descend();
    if (x[j] === before) refused.add(j);
    else if (refused.size > 0) refused.clear();
  }
  return { x, free };
}
