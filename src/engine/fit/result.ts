// A minimum as a fitted table: its values, errors, notes and warnings.
import { PahlabError } from '../errors.js';
import type { FitInfo } from '../features/fit-info.js';
import type { FeatureTable } from '../features/table.js';
import { covarianceOf } from '../measure/covariance.js';
import {
  MISPLACED_NOTE,
  NARROW_NOTE,
  UNCONSTRAINED_NOTE,
  withDiagnostics,
  type Note,
} from '../measure/diagnostics.js';
import { strayPeaks } from '../measure/stray-peaks.js';
import { uncertaintiesOf } from '../measure/uncertainties.js';
import { wideLines } from '../measure/wide-lines.js';
import type { Stop } from '../numerics/levenberg-marquardt.js';
import { unconstrainedDepths } from './depth-warnings.js';
import { withEstimate } from './estimate.js';
import type { Layout } from './layout.js';
import type { Prepared } from './prepare.js';
import type { Found } from './search.js';
import {
  MISLEADING_SCATTER,
  scatterWarning,
  strayWarning,
  uncoveredWarning,
  wideWarning,
} from './warnings.js';

const REASONS: Record<Stop, string> = {
  converged: 'χ² is at its minimum',
  'no-descent': 'no step lowers χ² further',
  'max-iterations': 'maxiter was reached',
};

/** Milliseconds, from the finest clock that the host has. */
export function now(): number {
  return ((globalThis as { performance?: { now(): number } }).performance ?? Date).now();
}

function countFree({ variables, strengthBox: { lower, upper, constraints = [] } }: Layout): number {
  const tied = constraints.filter(({ isEquality }) => isEquality).length;
  return variables.length + lower.filter((low, j) => low < upper[j]).length - tied;
}

/** The table of a minimum. `began` is when its fit did, in milliseconds. */
export function resultOf(
  prepared: Prepared,
  best: Found,
  fitter: string,
  began = now(),
): FeatureTable & { readonly fit: FitInfo } {
  const { problem, spectrum, table } = prepared;
  const [{ layout }, points] = [problem, prepared.points.target.length];
  const { chi2, iterations, stop } = best;
  if (!Number.isFinite(chi2) || !best.strengths.every(Number.isFinite)) {
    throw new PahlabError(
      'spectrum',
      'χ² overflows; check the flux, σ and the fixed values for extremes.',
    );
  }
  const free = countFree(layout);
  const dof = points - free;
  const scatter = chi2 / Math.max(dof, 1);
  const hasSigma = Boolean(spectrum.segments[0].sigma);
  const isScaled = !hasSigma || (table.settings.scaleErrors && dof > 0);
  const errorScale = isScaled ? Math.sqrt(scatter) : 1;
  const covariance = covarianceOf(problem, best);
  const depths = unconstrainedDepths(layout, best, hasSigma ? Math.max(1, scatter) : scatter);

  const warnings = [
    ...prepared.warnings,
    ...uncoveredWarning(table),
    ...depths.map(({ warning }) => warning),
  ];
  if (table.settings.errorFloor >= 1)
    warnings.push('The error floor is a fraction, and this one is 100% or more; 1% is 0.01.');
  if (dof <= 0)
    warnings.push(`${points} points cannot determine ${free} free parameters; fix or mask some.`);
  if (!isScaled) warnings.push(...scatterWarning(scatter, dof, table));
  if (layout.scales.length > 0 && hasSigma && scatter >= MISLEADING_SCATTER) {
    warnings.push(
      "The model fits too poorly for the segments' scales to be read as calibration; they also absorb its misfit.",
    );
  }
  const converged = stop !== 'max-iterations';
  if (!converged)
    warnings.push(`The fit stopped short of the minimum; raise maxiter above ${iterations}.`);

  const fitted = withEstimate(prepared, best);
  // Without σ and without spare points, nothing says how large the noise is.
  const errors =
    hasSigma || dof > 0
      ? uncertaintiesOf(layout, best, covariance, errorScale)
      : { errors: [], covariance: new Float64Array() };
  const strays = strayPeaks(fitted.features, prepared.points);
  warnings.push(...strayWarning(strays.map(({ row }) => fitted.features[row].name)));
  const wide = wideLines(fitted.features, prepared.points);
  warnings.push(...wideWarning(wide.map((row) => fitted.features[row].name)));
  const features = withDiagnostics(fitted, layout, prepared.points, covariance, [
    ...depths.map(({ row }): Note => [row, UNCONSTRAINED_NOTE]),
    ...wide.map((row): Note => [row, NARROW_NOTE]),
    ...strays.map(({ row, velocity }): Note => [
      row,
      `${MISPLACED_NOTE}: an unfitted peak lies ${velocity > 0 ? '+' : ''}${velocity} km/s away`,
    ]),
  ]);
  const [reason, seconds] = [REASONS[stop], (now() - began) / 1000];
  const fit = { chi2, points, dof, converged, reason, iterations, seconds, warnings, fitter };
  return { ...fitted, features, fit: { ...fit, errorScale, ...errors, monteCarlo: null } };
}
