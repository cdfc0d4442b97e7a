// The instrument and the redshift, where a file's header gives them.
import { PahlabError } from '../errors.js';
import { covers, instrumentSegments } from '../instrument/instrument.js';
import { parseFluxUnit } from '../spectrum/units.js';
import { parseNumber } from './text.js';

type Keywords = ReadonlyMap<string, string>;

/** Archives write -1, -99 and the like for an unknown redshift. */
const LOWEST_REDSHIFT = -0.1;
/** A header may be inherited from one part of a stitched spectrum, so it must fit most of the data. */
const LEAST_COVERAGE = 0.85;
/** Δλ/λ between IRS low-resolution samples is over 1/300, and between high-resolution ones about 1/1200. */
const COARSE_STEP = 1 / 400;

const MRS_BANDS: Record<string, string> = { SHORT: 'A', MEDIUM: 'B', LONG: 'C' };
const IRS_LOW = 'spitzer.irs.*.[12]';

export function headerRedshift(keywords: Keywords): number | null {
  const text = ['REDSHIFT', 'Z'].map((key) => keywords.get(key)).find(Boolean);
  const value = parseNumber(text?.replace(',', '.') ?? '');
  return value !== undefined && value > LOWEST_REDSHIFT && value < Infinity ? value : null;
}

function isCoarse(wavelength: Float64Array): boolean {
  const sorted = wavelength.toSorted();
  const steps = sorted
    .subarray(1)
    .map((value, i) => value / sorted[i] - 1)
    .sort();
  return steps[steps.length >> 1] > COARSE_STEP;
}

/** The most specific first. */
function candidates(keywords: Keywords, wavelength: Float64Array): string[] {
  const word = (key: string): string => keywords.get(key)?.toUpperCase() ?? '';
  const instrument = word('INSTRUME') || word('INSTRUMENT');
  if (
    instrument === 'MIRI' &&
    /^(?:MIR_MRS)?$/.test(word('EXP_TYPE')) &&
    /^[1-4]+$/.test(word('CHANNEL'))
  ) {
    const channel = word('CHANNEL').length > 1 ? `[${word('CHANNEL')}]` : word('CHANNEL');
    const bands = Object.hasOwn(MRS_BANDS, word('BAND')) ? [MRS_BANDS[word('BAND')], '*'] : ['*'];
    return [...bands.map((band) => `jwst.miri.mrs.ch${channel}.${band}`), 'jwst.miri.mrs.*'];
  }
  if (word('EXP_TYPE') === 'MIR_MRS') return ['jwst.miri.mrs.*'];
  if (instrument === 'NIRSPEC') {
    const grating = /^(G\d{3})([MH])$/.exec(word('GRATING'));
    if (!grating) return word('GRATING') === 'PRISM' ? ['jwst.nirspec.prism'] : [];
    const mode = grating[2] === 'M' ? 'medium' : 'high';
    return [grating[1].toLowerCase(), '*'].map((name) => `jwst.nirspec.${name}.${mode}`);
  }
  if (/^IRSX?$/.test(instrument) || /^IRS(?:STARE|MAP)$/.test(word('AOT_TYPE'))) {
    const order = /^([SL]L)([123])$/.exec(word('APERNAME'));
    if (order) {
      const module = `spitzer.irs.${order[1].toLowerCase()}`;
      return [`${module}.${order[2]}`, `${module}.[12]`, IRS_LOW];
    }
    if (isCoarse(wavelength)) return [IRS_LOW];
    const module = { 1: 'sh', 3: 'lh' }[Number(word('CHNLNUM'))];
    return module ? [`spitzer.irs.${module}`, 'spitzer.irs.[sl]h'] : [];
  }
  // One of our own names, or a list of them.
  const named = keywords.get('INSTRUMENT') ?? keywords.get('INSTRUME') ?? '';
  return named.includes('.') ? [named] : [];
}

/** `wavelength` is that of the usable points, in µm. */
export function headerInstrument(keywords: Keywords, wavelength: Float64Array): string[] | null {
  for (const patterns of candidates(keywords, wavelength).map((text) => text.split(/,\s*/))) {
    try {
      const segments = instrumentSegments(patterns);
      const inside = wavelength.filter((value) => covers(segments, value)).length;
      if (inside >= LEAST_COVERAGE * wavelength.length) return patterns;
    } catch (error) {
      if (!(error instanceof PahlabError)) throw error;
    }
  }
  return null;
}

/** Each is null where the header does not give it. */
export interface HeaderFacts {
  instrument: string[] | null;
  redshift: number | null;
  /** BUNIT as astropy spells it, if it is a flux density or a surface brightness. */
  fluxUnit: string | null;
}

/** For a host that reads the data itself. */
export function headerFacts(keywords: Keywords, wavelength: Float64Array): HeaderFacts {
  let fluxUnit: string | null = null;
  try {
    fluxUnit = parseFluxUnit(keywords.get('BUNIT') ?? '').canonical;
  } catch (error) {
    if (!(error instanceof PahlabError)) throw error;
  }
  const instrument = headerInstrument(keywords, wavelength);
  return { instrument, redshift: headerRedshift(keywords), fluxUnit };
}
