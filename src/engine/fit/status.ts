// Decides which features a spectrum can constrain, and gives lines their widths.
import { PahlabError, quote } from '../errors.js';
import { checkTable } from '../features/check.js';
import { MASKED_NOTE } from '../features/edit.js';
import { formatNumber, isFixed, type Parameter } from '../features/parameter.js';
import type { Feature, FeatureTable } from '../features/table.js';
import { covers } from '../instrument/instrument.js';
import { lineWidth } from '../instrument/resolution.js';
import { firstAtLeast } from '../numerics/columns.js';
import type { Spectrum } from '../spectrum/spectrum.js';
import { observe, type Channel, type Observation } from './observation.js';
import type { GuessOptions } from './options.js';

export interface Classified {
  readonly table: FeatureTable;
  /** For lines whose width is the instrument's: by row, the channel whose width the row holds. */
  readonly widthChannels: ReadonlyMap<number, number>;
}

/** Why a channel cannot see a feature. The higher the rank, the nearer it came. */
interface Miss {
  readonly rank: number;
  readonly reason: () => string;
}

function missOf(channel: Channel, centre: number, fwhm: number, redshift: number): Miss | null {
  const { wavelength, patterns, instrument } = channel;
  const observed = (rest: number): string => formatNumber(rest * (1 + redshift));
  const miss = (rank: number, why: () => string): Miss => ({
    rank,
    reason: () => `observed centre ${observed(centre)} µm ${why()}`,
  });
  const last = wavelength.length - 1;
  if (last < 0) return miss(0, () => 'has no usable data');
  if (centre < wavelength[0] || centre > wavelength[last]) {
    const span = (): string => `${observed(wavelength[0])}-${observed(wavelength[last])} µm`;
    return miss(1, () => `is outside the usable data (${span()})`);
  }
  if (patterns && !covers(instrument, centre * (1 + redshift))) {
    return miss(2, () => `is in no segment of ${patterns.join(', ')}`);
  }
  const above = firstAtLeast(wavelength, centre);
  const distance = Math.min(
    wavelength[above] - centre,
    centre - (wavelength[above - 1] ?? -Infinity),
  );
  if (distance <= fwhm) return null;
  return miss(3, () => 'has no usable point within one FWHM (a gap or a masked region)');
}

function takesInstrumentWidth(feature: Feature, { useInstrumentFwhm }: GuessOptions): boolean {
  if (feature.kind !== 'line') return false;
  return !feature.fwhm || (useInstrumentFwhm ?? feature.fwhmSource === 'instrument');
}

function instrumentWidths(feature: Feature, centre: number, observation: Observation): Parameter[] {
  return observation.channels.map(({ patterns, instrument }) => {
    if (patterns) return lineWidth(instrument, centre, observation.redshift);
    throw new PahlabError(
      'instrument',
      `The spectrum names no instrument, which line ${quote(feature.name)} needs for its width; ` +
        "pass instrument= when reading it, or set spec.meta['instrument'].",
    );
  });
}

/** The table must have been checked. */
export function classifyFor(
  given: FeatureTable,
  observation: Observation,
  options: GuessOptions,
): Classified {
  const { channels, redshift, fluxUnit } = observation;
  const widthChannels = new Map<number, number>();

  const features = given.features.map((feature, row): Feature => {
    if (feature.status === 'masked') return { ...feature, note: MASKED_NOTE };
    const active: Feature = { ...feature, status: 'active', note: '' };
    if (!feature.wavelength) return active;
    const centre = feature.wavelength.val;
    const widths = takesInstrumentWidth(feature, options)
      ? instrumentWidths(feature, centre, observation)
      : null;
    const misses = channels.map((channel, i) =>
      missOf(channel, centre, (widths?.[i] ?? feature.fwhm)?.val ?? 0, redshift),
    );
    if (misses.every((miss) => miss !== null)) {
      const nearest = misses.reduce((best, miss) => (miss.rank > best.rank ? miss : best));
      const mask = observation.maskAt(centre * (1 + redshift));
      const cause = mask ? `, under the mask ${quote(mask.name)}` : '';
      return { ...feature, status: 'ignored', note: nearest.reason() + cause };
    }
    if (!widths) return active;
    // The table has room for one width: the one that is fitted, or else the narrowest.
    const [channel] = widths
      .map((_, i) => i)
      .filter((i) => misses[i] === null)
      .sort((a, b) => +isFixed(widths[a]) - +isFixed(widths[b]) || widths[a].val - widths[b].val);
    widthChannels.set(row, channel);
    return { ...active, fwhm: widths[channel], fwhmSource: 'instrument' };
  });

  const patterns = [...new Set(channels.flatMap((channel) => channel.patterns ?? []))];
  const instrument = patterns.length > 0 ? patterns : null;
  return {
    table: { ...given, features, instrument, redshift, fluxUnit, fit: null },
    widthChannels,
  };
}

/** The table as a fit would start from it: with statuses and their reasons, and line widths. */
export function classify(
  table: FeatureTable,
  spectrum: Spectrum,
  options?: GuessOptions | null,
): FeatureTable {
  const checked = checkTable(table);
  return classifyFor(checked, observe(spectrum, checked.masks, options ?? {}), options ?? {}).table;
}
