// What every format's reader gives, before any column has a meaning.
import { PahlabError } from '../errors.js';

export interface Column {
  readonly name: string;
  /** As the file spells it; null when it gives none. */
  readonly unit: string | null;
  /** A new array, with NaN for missing values. Parsed on demand, so unused columns may hold anything. */
  numbers(): Float64Array;
}

export interface RawTable {
  readonly columns: readonly Column[];
  /** Header values as text, by upper-case keyword. */
  readonly keywords: ReadonlyMap<string, string>;
  readonly warnings: readonly string[];
  /** Whether the columns' names were made up here. */
  readonly isUnnamed?: boolean;
}

/** A file as the formats see it. */
export interface Source {
  readonly name: string;
  readonly bytes: Uint8Array;
  isText(): boolean;
  /** The bytes as lines of text, decoded on first use. */
  lines(): readonly string[];
}

export interface Format {
  /** The value of `format=`. */
  readonly name: string;
  readonly aliases?: readonly string[];
  /** Judges by content, since extensions such as .tbl and .dat say little. */
  recognises(source: Source): boolean;
  /** The file's tables, in order: at least one. */
  read(source: Source): RawTable[];
}

/** `place` is a file's name, perhaps with a line or a column. */
export function fileError(place: string, problem: string): PahlabError {
  return new PahlabError('file', `${place}: ${problem}.`);
}

export const COPY_AGAIN = 'the file may be truncated or damaged, so copy or write it again';
