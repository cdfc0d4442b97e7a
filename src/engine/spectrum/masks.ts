// Named wavelength regions that a fit leaves out, on top of the data's own flags.
import { PahlabError, quote, suggest } from '../errors.js';
import { LIGHT_SPEED_KM } from '../physics/constants.js';

export const FRAMES = ['observed', 'rest'] as const;
export type Frame = (typeof FRAMES)[number];

/** In µm, with both ends inside it. */
export type Range = readonly [low: number, high: number];

export interface RegionMask {
  readonly name: string;
  readonly ranges: readonly Range[];
  /** A rest-frame mask follows the redshift. */
  readonly frame: Frame;
  readonly enabled: boolean;
  /** It then masks everything outside its ranges. */
  readonly inverted: boolean;
}

/** A full width. */
export type Width = { readonly microns: number } | { readonly kms: number };

/** One range about each centre (µm), as for a line list. */
export function rangesAround(centres: readonly number[], width: Width): Range[] {
  const given = 'kms' in width ? width.kms : width.microns;
  if (!(given > 0 && given < Infinity)) {
    throw new PahlabError('option', `A mask's width is ${quote(given)}; give one above 0.`);
  }
  return centres.map((centre) => {
    const half = ('kms' in width ? (centre * given) / LIGHT_SPEED_KM : given) / 2;
    return [Math.max(centre - half, 0), centre + half];
  });
}

function checkMask(mask: RegionMask): RegionMask {
  const { name, ranges, frame, enabled, inverted } = mask;
  if (typeof name !== 'string' || name.trim() === '') {
    throw new PahlabError('option', 'A mask needs a name; give it one.');
  }
  const fail = (message: string): never => {
    throw new PahlabError('option', `Mask ${quote(name)}: ${message}`);
  };
  if (!FRAMES.includes(frame))
    fail(`unknown frame ${quote(frame)}; ${suggest(String(frame), FRAMES)}`);
  if (ranges.length === 0) fail('it has no range; give at least one.');
  for (const [low, high] of ranges) {
    if (!(low >= 0 && low < high))
      fail(`${low} to ${high} µm is no range; give two wavelengths, the lower first.`);
  }
  return { name, ranges, frame, enabled: Boolean(enabled), inverted: Boolean(inverted) };
}

export function checkMasks(masks: readonly RegionMask[]): RegionMask[] {
  const names = new Set<string>();
  return masks.map(checkMask).map((mask) => {
    if (names.has(mask.name)) {
      throw new PahlabError('option', `Two masks are named ${quote(mask.name)}; rename one.`);
    }
    names.add(mask.name);
    return mask;
  });
}

/** The mask's own ranges in observed µm, whether or not it is inverted. */
export function observedRanges({ ranges, frame }: RegionMask, redshift: number): Range[] {
  const stretch = frame === 'rest' ? 1 + redshift : 1;
  return ranges.map(([low, high]) => [low * stretch, high * stretch]);
}

/** Gives the first enabled mask that covers an observed wavelength, if any does. */
export function maskFinder(
  masks: readonly RegionMask[],
  redshift: number,
): (observed: number) => RegionMask | undefined {
  const enabled = masks.filter((mask) => mask.enabled);
  const ranges = enabled.map((mask) => observedRanges(mask, redshift));
  return (observed) => {
    for (let m = 0; m < enabled.length; m++) {
      const isInside = ranges[m].some((range) => range[0] <= observed && observed <= range[1]);
      if (isInside !== enabled[m].inverted) return enabled[m];
    }
    return undefined;
  };
}
