const LOOKALIKES = [
  ['Angstrom', 1e-4],
  ['nm', 1e-3],
  ['m', 1e6],
] as const;

/** Where a mid-infrared spectrum's typical wavelength lies, in µm, with room for redshift. */
export function isInfrared(microns: number): boolean {
  return microns >= 1 && microns <= 70;
}

/** The units in which a number that was taken for µm would be mid-infrared. */
export function likelyUnits(typical: number): string[] {
  return LOOKALIKES.filter(([, microns]) => isInfrared(typical * microns)).map(([unit]) => unit);
}

/** The median of the positive, finite values; NaN when there are none. */
export function typicalOf(wavelength: Float64Array): number {
  const sorted = wavelength.filter((value) => value > 0 && value < Infinity).sort();
  return sorted[sorted.length >> 1] ?? NaN;
}
