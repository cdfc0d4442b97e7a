// Instruments as people name them.
import { classify, instrumentSegments, PahlabError, type Spectrum } from '../../engine/index.js';
import { setInstrument, type Action } from '../document.js';

export const COMMON_INSTRUMENTS: Readonly<Record<string, readonly string[]>> = {
  'Spitzer IRS low-res': ['spitzer.irs.*.[12]'],
  'Spitzer IRS SL': ['spitzer.irs.sl.[12]'],
  'Spitzer IRS high-res': ['spitzer.irs.[sl]h'],
  'JWST MIRI MRS': ['jwst.miri.mrs.*'],
  'JWST NIRSpec high-res': ['jwst.nirspec.*.high'],
  'JWST NIRSpec medium-res': ['jwst.nirspec.*.medium'],
  'JWST NIRSpec prism': ['jwst.nirspec.prism'],
  'JWST G395H + MRS': ['jwst.nirspec.g395.high', 'jwst.miri.mrs.*'],
  'ISO SWS AOT6': ['iso.sws.aot6.*'],
};

const keyOf = (patterns: readonly string[]): string =>
  instrumentSegments(patterns)
    .map(({ name }) => name)
    .sort()
    .join();

/** The common name of any spelling of that instrument, or else the patterns themselves. */
export function instrumentName(patterns: readonly string[] | null): string {
  if (patterns === null) return 'Unknown';
  const telescope = patterns[0].split('.')[0];
  const common = Object.entries(COMMON_INSTRUMENTS).find(
    ([, each]) => each[0].startsWith(telescope) && keyOf(each) === keyOf(patterns),
  );
  return common?.[0] ?? patterns.join(', ');
}

/** Each different instrument among the segments. */
export function instrumentsOf({ segments }: Spectrum): (readonly string[] | null)[] {
  return [...new Map(segments.map(({ instrument }) => [String(instrument), instrument])).values()];
}

/** As `setInstrument`, but it also refuses one that most of the data lie outside. */
export function chooseInstrument(patterns: readonly string[]): Action {
  const { name, apply } = setInstrument(patterns);
  return {
    name,
    apply(document) {
      const next = apply(document);
      const before = instrumentsOf(document.spectrum);
      if (before.length === 1 && String(before[0]) === String(patterns)) return document;
      try {
        classify(next.table, next.spectrum);
      } catch (error) {
        // Any other fault was there before, and shows in the status line.
        if (error instanceof PahlabError && error.topic === 'instrument') throw error;
      }
      return next;
    },
  };
}
