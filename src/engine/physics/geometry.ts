// How an optical depth t dims the light: a foreground screen, or dust mixed with the emitters.
import type { Geometry } from '../features/table.js';

/** e⁻ᵗ or (1 − e⁻ᵗ)/t; exactly 1 at t = 0. */
export function transmissionAt(geometry: Geometry, t: number): number {
  if (geometry === 'screen') return Math.exp(-t);
  if (t > 0.01) return (1 - Math.exp(-t)) / t;
  return t === 0 ? 1 : -Math.expm1(-t) / t;
}

/** d ln(transmission)/dt, given the transmission at t. */
export function logSlopeAt(geometry: Geometry, t: number, transmission: number): number {
  if (geometry === 'screen') return -1;
  // The closed form cancels near 0, where its series takes over.
  if (Math.abs(t) < 0.02) return -1 / 2 + t / 12 - (t * t * t) / 720;
  return (1 / transmission - 1) / t - 1;
}
