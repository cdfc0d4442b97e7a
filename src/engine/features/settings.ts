// The choices that change a fit's numbers. They stay with the table, so that a refit repeats them.
import { PahlabError, quote } from '../errors.js';

export interface FitSettings {
  /** Adds this fraction of the flux to σ, in quadrature. */
  readonly errorFloor: number;
  /** Multiplies the covariance by χ²/dof. */
  readonly scaleErrors: boolean;
  /** Frees a factor on the model for each segment but the reference. */
  readonly scaleSegments: boolean;
  /** The position of the segment whose scale is held at 1. */
  readonly referenceSegment: number;
}

export type SettingsChange = { readonly [K in keyof FitSettings]?: FitSettings[K] | null };

export const DEFAULT_SETTINGS: FitSettings = {
  errorFloor: 0,
  scaleErrors: false,
  scaleSegments: false,
  referenceSegment: 0,
};

function refuse(name: string, value: unknown, remedy: string): never {
  throw new PahlabError('option', `${name} is ${quote(value)}; give ${remedy}.`);
}

/** The settings with a change laid over them, checked. */
export function changedSettings(base: FitSettings, change?: SettingsChange | null): FitSettings {
  const errorFloor = change?.errorFloor ?? base.errorFloor;
  const scaleErrors = change?.scaleErrors ?? base.scaleErrors;
  const scaleSegments = change?.scaleSegments ?? base.scaleSegments;
  const referenceSegment = change?.referenceSegment ?? base.referenceSegment;
  if (!Number.isFinite(errorFloor) || errorFloor < 0)
    refuse('error_floor', errorFloor, 'a fraction such as 0.01');
  if (typeof scaleErrors !== 'boolean') refuse('scale_errors', scaleErrors, 'True or False');
  if (typeof scaleSegments !== 'boolean') refuse('scale_segments', scaleSegments, 'True or False');
  if (!Number.isInteger(referenceSegment) || referenceSegment < 0)
    refuse('reference_segment', referenceSegment, "a segment's position, from 0");
  return { errorFloor, scaleErrors, scaleSegments, referenceSegment };
}
