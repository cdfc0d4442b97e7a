// Instruments are sets of segments, named by dotted names or globs.
import { parse } from 'yaml';
import { nearest, PahlabError, quote } from '../errors.js';
import { INSTRUMENT_PACKS } from '../packs.generated.js';

export interface InstrumentSegment {
  readonly name: string;
  /** Observed µm. */
  readonly min: number;
  readonly max: number;
  /** Of R = λ/FWHM in observed µm, constant term first. */
  readonly coefficients: readonly number[];
}

interface SegmentEntry {
  range: [number, number];
  coefficients: number[];
}

function flatten(name: string, node: object): InstrumentSegment[] {
  if (!('range' in node)) {
    return Object.entries(node).flatMap(([key, child]) => flatten(`${name}.${key}`, child));
  }
  const { range, coefficients } = node as SegmentEntry;
  return [{ name, min: range[0], max: range[1], coefficients }];
}

const parsedPacks = new Map<string, InstrumentSegment[]>();

/** Parsing is the slow part of a first fit, so only packs that can match `prefix` are read. */
function segmentsUnder(prefix: string): InstrumentSegment[] {
  return Object.entries(INSTRUMENT_PACKS).flatMap(([telescope, text]) => {
    if (!telescope.startsWith(prefix) && !prefix.startsWith(telescope)) return [];
    if (!parsedPacks.has(telescope)) parsedPacks.set(telescope, flatten(telescope, parse(text)));
    return parsedPacks.get(telescope) ?? [];
  });
}

/** Shell-style: `*` (dots too), `?`, `[12]` and `[!3]`. */
function globToRegExp(glob: string): RegExp {
  const source = glob.replace(/\*+|\?|\[!?[\w-]+\]|\W/g, (token) => {
    if (token.startsWith('*')) return '.*';
    if (token === '?') return '.';
    return token.length > 1 ? token.replace('!', '^') : `\\${token}`;
  });
  try {
    return new RegExp(`^${source}$`);
  } catch {
    throw new PahlabError('instrument', `Instrument ${quote(glob)} has a reversed [range].`);
  }
}

function remedyFor(pattern: string): string {
  const names = segmentsUnder('').map(({ name }) => name);
  const families = names.flatMap((name) =>
    [...name.matchAll(/\./g)].map((dot) => `${name.slice(0, dot.index)}.*`),
  );
  const choices = [...new Set([...names, ...families, 'spitzer.irs.*.[12]'])];
  const near = nearest(pattern, choices);
  return `${near ? `did you mean ${quote(near)}? ` : ''}pahlab.instruments() lists the names.`;
}

function matching(pattern: string): InstrumentSegment[] {
  const regExp = globToRegExp(pattern);
  return segmentsUnder(pattern.replace(/[*?[].*/s, '')).filter(({ name }) => regExp.test(name));
}

/** An instrument option as a list of names or globs, each of which matches a segment. */
export function instrumentPatterns(value: string | readonly string[]): string[] {
  const patterns: unknown[] = Array.isArray(value) ? value : [value];
  if (patterns.length === 0 || !patterns.every((pattern) => typeof pattern === 'string')) {
    throw new PahlabError(
      'instrument',
      `Instrument ${quote(value)} is not a name; give one such as 'spitzer.irs.*.[12]', or a list.`,
    );
  }
  const unknown = patterns.find((pattern) => matching(pattern).length === 0);
  if (unknown === undefined) return patterns;
  throw new PahlabError(
    'instrument',
    `Unknown instrument ${quote(unknown)}: ${remedyFor(unknown)}`,
  );
}

/** The segments that a name, glob or list matches, each once; all of them by default. */
export function instrumentSegments(match?: string | readonly string[] | null): InstrumentSegment[] {
  return [...new Set(instrumentPatterns(match ?? '*').flatMap(matching))];
}

export function covers(segments: readonly InstrumentSegment[], observed: number): boolean {
  return segments.some(({ min, max }) => min <= observed && observed <= max);
}
