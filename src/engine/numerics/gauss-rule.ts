// A weighted least-squares problem on many points, shrunk to a few without loss for any model that
// is a polynomial there. The few are the nodes of the Gauss rule for the squared weights, found by
// the Stieltjes procedure (Gautschi 2004, Orthogonal Polynomials, §2.2) and the method of
// Golub & Welsch 1969 (Math. Comp. 23, 221).

export const HIGHEST_ORDER = 20;

/** Rounding beyond this has cost the polynomials their orthogonality. */
const LOST_ORTHOGONALITY = 1e-9;
/** A polynomial this much smaller than the last is rounding: the distinct points have run out. */
const EXHAUSTED = 1e-26;

/**
 * For a polynomial f of degree below `count`, Σ(target − weight · f(x))² over the points given is
 * the same sum over the nodes, plus `remainder`. The arrays are overwritten by each `shrink`.
 */
export class GaussRule {
  /** In no order. */
  readonly x = new Float64Array(HIGHEST_ORDER);
  readonly weight = new Float64Array(HIGHEST_ORDER);
  readonly target = new Float64Array(HIGHEST_ORDER);
  count = 0;
  remainder = 0;
  private readonly offDiagonal = new Float64Array(HIGHEST_ORDER);
  private work = new Float64Array(0);

  /** Of the points `first` to `end`, which ascend. False if their weights are too uneven. */
  shrink(
    x: Float64Array,
    weight: Float64Array,
    target: Float64Array,
    first: number,
    end: number,
    order: number,
  ): boolean {
    const [centre, half] = [(x[first] + x[end - 1]) / 2, (x[end - 1] - x[first]) / 2 || 1];
    if (this.work.length < 5 * (end - first)) this.work = new Float64Array(10 * (end - first));
    const { work } = this;
    for (let i = first, at = 0; i < end; i++, at += 5) {
      work[at] = (x[i] - centre) / half;
      work[at + 1] = work[at + 2] = weight[i];
      work[at + 3] = 0;
      work[at + 4] = target[i];
    }
    if (!this.recur(5 * (end - first), order) || !this.diagonalise()) return false;
    let remainder = 0;
    for (let at = 4; at < 5 * (end - first); at += 5) remainder += work[at] * work[at];
    this.remainder = remainder;
    for (let k = 0; k < this.count; k++) {
      this.x[k] = centre + half * Math.min(Math.max(this.x[k], -1), 1);
      if (this.weight[k] < 0) this.target[k] *= -1;
      this.weight[k] = Math.abs(this.weight[k]);
    }
    return true;
  }

  /**
   * Fills the Jacobi matrix, and the target's coefficients. For each point `work` holds its
   * position, its weight, two weighted polynomials, and what is left of the target.
   */
  private recur(length: number, order: number): boolean {
    const { work } = this;
    let alpha = 0;
    let beta = 0;
    let coefficient = 0;
    let before = 0;
    let total = 0;
    for (let k = 0; ; k++) {
      let norm = 0;
      let moment = 0;
      let overlap = 0;
      let drift = 0;
      for (let at = 0; at < length; at += 5) {
        const t = work[at];
        const last = work[at + 2];
        const left = work[at + 4] - coefficient * last;
        const next = k === 0 ? last : (t - alpha) * last - beta * work[at + 3];
        work[at + 2] = next;
        work[at + 3] = last;
        work[at + 4] = left;
        norm += next * next;
        moment += t * next * next;
        overlap += left * next;
        drift += work[at + 1] * next;
      }
      this.count = k;
      if (k === order || (k > 0 && norm <= EXHAUSTED * before)) return true;
      if (k === 0) total = norm;
      else if (!(drift * drift <= LOST_ORTHOGONALITY ** 2 * norm * total)) return false;
      if (!(norm > 1e-280 && norm < Infinity)) return false;
      alpha = moment / norm;
      beta = k === 0 ? 0 : norm / before;
      coefficient = overlap / norm;
      before = norm;
      this.x[k] = alpha;
      if (k > 0) this.offDiagonal[k - 1] = Math.sqrt(beta);
      this.weight[k] = k === 0 ? Math.sqrt(norm) : 0;
      this.target[k] = overlap / Math.sqrt(norm);
    }
  }

  /** Symmetric QR steps with Wilkinson's shift (Golub & Van Loan, §8.3), turning both vectors along. */
  private diagonalise(): boolean {
    const { x: d, offDiagonal: e, weight, target } = this;
    let last = this.count - 1;
    for (let steps = 30 * this.count; last > 0; steps--) {
      if (Math.abs(e[last - 1]) < 1e-15) {
        last--;
        continue;
      }
      if (steps <= 0) return false;
      const gap = (d[last - 1] - d[last]) / 2;
      const square = e[last - 1] * e[last - 1];
      let lead =
        d[0] - d[last] + square / (gap + (gap < 0 ? -1 : 1) * Math.sqrt(gap * gap + square));
      let bulge = e[0];
      for (let k = 0; k < last; k++) {
        const length = Math.sqrt(lead * lead + bulge * bulge);
        const cos = length > 0 ? lead / length : 1;
        const sin = length > 0 ? bulge / length : 0;
        if (k > 0) e[k - 1] = length;
        const turn = sin * (d[k + 1] - d[k]) + 2 * cos * e[k];
        d[k] += sin * turn;
        d[k + 1] -= sin * turn;
        lead = e[k] = cos * turn - e[k];
        if (k + 1 < last) {
          bulge = sin * e[k + 1];
          e[k + 1] *= cos;
        }
        const w = weight[k];
        const y = target[k];
        weight[k] = cos * w + sin * weight[k + 1];
        weight[k + 1] = cos * weight[k + 1] - sin * w;
        target[k] = cos * y + sin * target[k + 1];
        target[k + 1] = cos * target[k + 1] - sin * y;
      }
    }
    return true;
  }
}
