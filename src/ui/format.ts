// Wording that the views share.
import type { Feature, Kind } from '../engine/index.js';

export const KIND_LABELS: Record<Kind, string> = {
  starlight: 'starlight',
  dust_continuum: 'dust continuum',
  dust_feature: 'dust feature',
  line: 'line',
  attenuation: 'attenuation',
  absorption: 'absorption',
};

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** `[NeII]`, or `[NeII] (masked)`. */
export function labelOf({ name, status }: Feature): string {
  return status === 'active' ? name : `${name} (${status})`;
}

const SUPERSCRIPTS = '⁰¹²³⁴⁵⁶⁷⁸⁹';

/** Typesets a unit as astropy writes it: `1e-22 W / m2` gives `10⁻²² W/m²`. */
export function formatUnit(unit: string): string {
  const raise = (power: string): string =>
    power.replace('-', '⁻').replace(/\d/g, (digit) => SUPERSCRIPTS[Number(digit)]);
  return unit
    .replace(/^1e\+?(-?\d+)/, (_, power: string) => `10${raise(power)}`)
    .replace(/(?<=(?:^|[\s/(])[a-z]+)-?\d+(?![\d.])/gi, raise)
    .replace(/\s*\/\s*/g, '/')
    .replace(/\bum\b/g, 'µm');
}

/** `1 point`, or `9,298 points`. */
export function formatCount(count: number, noun: string): string {
  return `${count.toLocaleString('en-US')} ${noun}${count === 1 ? '' : 's'}`;
}
