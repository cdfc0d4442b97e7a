import { PahlabError } from '../errors.js';
import { resolvingPower, type InstrumentSegment } from '../instrument/segment.js';

const SAMPLES_PER_FWHM = 5;

/** Observed wavelengths across an instrument's range that resolve its lines. */
export function defaultGrid(segments: readonly InstrumentSegment[] | null): Float64Array {
  if (!segments) {
    throw new PahlabError(
      'instrument',
      'The model has no instrument yet; give one, or give wavelengths.',
    );
  }
  const end = Math.max(...segments.map(({ max }) => max));
  const grid = [];
  let wavelength = Math.min(...segments.map(({ min }) => min));
  while (wavelength < end) {
    grid.push(wavelength);
    const here = segments.filter(({ min, max }) => min <= wavelength && wavelength <= max);
    const powers = (here.length > 0 ? here : segments).map((one) =>
      resolvingPower(one, wavelength),
    );
    wavelength *= 1 + 1 / (SAMPLES_PER_FWHM * Math.max(...powers));
  }
  grid.push(end);
  return Float64Array.from(grid);
}
