// Which columns of a table are the wavelength, the flux, its error and the flags.
import { PahlabError, quote, suggest } from '../errors.js';
import { errorNamesFor, FLUX_NAMES, plain, splitName, WAVELENGTH_NAMES } from './column-names.js';
import type { Column, RawTable } from './raw-table.js';

export interface SpectrumColumns {
  readonly wavelength: Column;
  readonly flux: Column;
  readonly sigma: Column | null;
}

const MOST_LISTED = 16;
const ERROR_LIKE = /err|unc|sig|std|var|noise|rms/i;

const listNames = ({ columns }: RawTable): string[] => columns.map(({ name }) => name);
const columnError = (file: string, problem: string): PahlabError =>
  new PahlabError('spectrum', `${file}: ${problem}`);

function onlyOne(file: string, matches: readonly Column[]): Column | undefined {
  if (matches.length < 2) return matches[0];
  const problem = `${matches.length} columns are named like ${quote(matches[0].name)}`;
  throw columnError(file, `${problem}; choose by position, as in columns=[0, 1, 2].`);
}

function byUsualName(file: string, table: RawTable, names: readonly string[]): Column | undefined {
  const present = table.columns.map(({ name }) => splitName(name).stem);
  const best = names.find((name) => present.includes(name));
  return onlyOne(
    file,
    table.columns.filter((_, i) => present[i] === best),
  );
}

function byChoice(file: string, table: RawTable, choice: string | number): Column {
  const { columns } = table;
  if (typeof choice === 'number') {
    if (columns[choice]) return columns[choice];
    const remedy = `use positions from 0 to ${columns.length - 1} in columns=.`;
    throw columnError(file, `there is no column ${choice}; ${remedy}`);
  }
  const exact = columns.filter(({ name }) => name === choice);
  const found = onlyOne(file, exact) ?? byUsualName(file, table, [splitName(choice).stem]);
  if (found) return found;
  const remedy = suggest(choice, listNames(table));
  throw columnError(file, `columns= names ${quote(choice)}, which is not there; ${remedy}`);
}

/** `chosen` is wavelength, flux and perhaps sigma; without it, the usual names decide. */
export function findColumns(
  file: string,
  table: RawTable,
  chosen: readonly (string | number)[] | null,
): SpectrumColumns {
  if (chosen) {
    const found = chosen.map((choice) => byChoice(file, table, choice));
    if (new Set(found).size < found.length) {
      throw columnError(file, 'columns= names one column twice; give wavelength, flux and sigma.');
    }
    return { wavelength: found[0], flux: found[1], sigma: found[2] ?? null };
  }
  if (table.isUnnamed) {
    const [wavelength, flux, sigma = null, ...more] = table.columns;
    if (more.length === 0) return { wavelength, flux, sigma };
    const problem = `its ${table.columns.length} columns have no names`;
    throw columnError(
      file,
      `${problem}; pass columns=[wavelength, flux, sigma], as positions from 0.`,
    );
  }
  const wavelength = byUsualName(file, table, WAVELENGTH_NAMES);
  const flux = byUsualName(file, table, FLUX_NAMES);
  if (!wavelength || !flux) {
    const problem = `found no ${wavelength ? 'flux' : 'wavelength'} column`;
    const among = listNames(table).slice(0, MOST_LISTED).map(quote).join(', ');
    throw columnError(file, `${problem} among ${among}; pass columns=[wavelength, flux, sigma].`);
  }
  return {
    wavelength,
    flux,
    sigma: byUsualName(file, table, errorNamesFor(splitName(flux.name).stem)) ?? null,
  };
}

/** A column that may hold errors, though not under a name that is safe to take for σ. */
export function possibleErrors({ columns }: RawTable): Column | undefined {
  return columns.find(({ name }) => ERROR_LIKE.test(name));
}

export interface FlagColumn {
  readonly column: Column;
  isBad(flag: number): boolean;
}

export function findFlags(table: RawTable, used: SpectrumColumns): FlagColumn[] {
  // Astropy may store a masked column as `flux` and `flux.mask`.
  const own = [used.wavelength, used.flux, used.sigma].map((c) => plain(`${c?.name ?? ''}.mask`));
  const names = ['dq', 'mask', ...own];
  const isJwst = table.keywords.get('TELESCOP')?.toUpperCase() === 'JWST';
  return table.columns
    .filter(({ name }) => names.includes(plain(name)))
    .map((column) => {
      // JWST's lowest bit is DO_NOT_USE; its other bits only inform.
      const lowestBitOnly = isJwst && plain(column.name) === 'dq';
      return { column, isBad: (flag) => (lowestBitOnly ? flag % 2 : flag) !== 0 };
    });
}

/** Spitzer's archive flags whole orders of sound data, so its flags mask nothing and are only counted. */
export function countSpitzerFlags({ columns }: RawTable): number {
  const flags = columns.find(({ name }) => plain(name) === 'bitflag');
  return flags?.numbers().filter((flag) => flag > 0).length ?? 0;
}
