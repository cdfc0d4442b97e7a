// The curvature that Gauss-Newton leaves out, learnt from how the gradient changes: the update of
// Dennis, Gay & Welsch 1981 (ACM TOMS 7, 348). Without it, a fit with large residuals converges
// only linearly.
import { dot, multiply } from './columns.js';

/** Updates `correction` in place, so that (hessian + correction) · step = gradientChange. */
export function updateSecant(
  correction: Float64Array,
  hessian: Float64Array,
  step: Float64Array,
  gradientChange: Float64Array,
): void {
  const n = step.length;
  const curvature = dot(gradientChange, step);
  if (!(curvature > 0)) return;
  const explained = multiply(hessian, step);
  const wanted = gradientChange.map((change, i) => change - explained[i]);
  const given = multiply(correction, step);
  const size = Math.min(1, Math.abs(dot(step, wanted) / dot(step, given)) || 0);
  const missing = wanted.map((value, i) => (value - size * given[i]) / curvature);
  const overlap = dot(missing, step) / curvature;
  for (let i = 0; i < n; i++) {
    for (let j = 0; j < n; j++) {
      correction[i * n + j] =
        size * correction[i * n + j] +
        missing[i] * gradientChange[j] +
        gradientChange[i] * (missing[j] - overlap * gradientChange[j]);
    }
  }
}
