// From a table of any format to a segment in µm, with its unusable rows masked.
import { PahlabError, quote } from '../errors.js';
import { formatNumber } from '../features/parameter.js';
import { isUsable, type Segment } from '../spectrum/spectrum.js';
import { COUNTS, parseFluxUnit, toMicrons } from '../spectrum/units.js';
import { isInfrared, likelyUnits, typicalOf } from '../spectrum/wavelength-hint.js';
import { LENGTH_NAMES, splitName } from './column-names.js';
import { findFlags, type SpectrumColumns } from './columns.js';
import { fileError, type Column, type RawTable } from './raw-table.js';
import { readSigma } from './sigma.js';

/** The user's units, which replace the file's. */
export interface UnitOverrides {
  readonly wavelengthUnit?: string | null;
  readonly fluxUnit?: string | null;
}

/** Runs `use` on a column's unit, so that any error names the file and the argument that helps. */
function withUnit<T>(
  file: string,
  column: Column,
  override: string | null | undefined,
  [argument, example]: readonly [string, string],
  use: (unit: string) => T,
): T {
  const place = `${file}, column ${quote(column.name)}`;
  const unit = override ?? column.unit;
  if (unit === null) {
    const remedy = `pass ${argument}=, as in ${argument}='${example}'`;
    throw new PahlabError('unit', `${place}: the file gives no unit; ${remedy}.`);
  }
  try {
    return use(unit);
  } catch (error) {
    if (!(error instanceof PahlabError)) throw error;
    if (COUNTS.test(unit)) throw new PahlabError('unit', `${place}: ${error.message}`);
    const message =
      unit === override
        ? `${argument}=: ${error.message}`
        : `${place}: ${error.message} Pass ${argument}= to replace the file's unit.`;
    throw new PahlabError('unit', message);
  }
}

function sameLength(file: string, column: Column, values: Float64Array, rows: number): void {
  if (values.length === rows) return;
  const problem = `column ${quote(column.name)} has ${values.length} values for ${rows} wavelengths`;
  throw fileError(file, `${problem}; choose columns of one length with columns=`);
}

function describeMasked(segment: Segment, flagged: Uint8Array, mask: Uint8Array): string {
  const count = (rows: Uint8Array): number => rows.reduce((sum, bit) => sum + bit, 0);
  const withoutSigma = { ...segment, sigma: null };
  const badValues = count(flagged.map((flag, i) => Number(!flag && !isUsable(withoutSigma, i))));
  const causes = [
    [count(flagged), 'flagged'],
    [badValues, 'without a valid wavelength or flux'],
    [count(mask) - count(flagged) - badValues, 'without a positive error'],
  ].filter(([rows]) => rows !== 0);
  const list = causes.map((cause) => cause.join(' ')).join(', ');
  return `${segment.label}: masked ${count(mask)} of ${mask.length} rows (${list}).`;
}

/** A column's own unit, or else the one in its name, or else that of a header keyword. */
function withStatedUnit(column: Column, table: RawTable, keywords: readonly string[]): Column {
  const stated = [
    column.unit,
    splitName(column.name).unit,
    ...keywords.map((key) => table.keywords.get(key)),
  ];
  return { ...column, unit: stated.find(Boolean) ?? null };
}

/** No instrument of ours, at any redshift, comes near these µm. */
const [SHORTEST, LONGEST] = [0.01, 1000];

function readWavelength(
  file: string,
  given: Column,
  override: string | null,
  warnings: string[],
): Float64Array {
  const axis = given.numbers();
  if (axis.length === 0) throw fileError(file, 'the table has no rows; give one that holds data');
  let column = given;
  const isLength =
    /^col\d+$/.test(column.name) || LENGTH_NAMES.includes(splitName(column.name).stem);
  if (!override && !column.unit && isLength && isInfrared(typicalOf(axis))) {
    column = { ...column, unit: 'um' };
    warnings.push(`${file}: took the wavelengths to be in µm; wavelength_unit= says otherwise.`);
  }
  const microns = withUnit(file, column, override, ['wavelength_unit', 'um'], (unit) =>
    toMicrons(axis, unit),
  );
  const typical = typicalOf(microns);
  if (!(typical < SHORTEST || typical > LONGEST)) return microns;
  const guesses = [...likelyUnits(typicalOf(axis)), ...(isInfrared(typicalOf(axis)) ? ['um'] : [])];
  const remedy =
    guesses.length > 0
      ? `they look like ${guesses.join(' or ')}, so pass wavelength_unit='${guesses[0]}'`
      : 'check columns= and wavelength_unit=';
  const problem = `in ${quote(override ?? column.unit)} the wavelengths are about ${formatNumber(typical, 3)} µm, far from the infrared`;
  throw new PahlabError('unit', `${file}: ${problem}; ${remedy}.`);
}

/** The segment has no instrument yet. */
export function toSegment(
  file: string,
  table: RawTable,
  found: SpectrumColumns,
  units: UnitOverrides,
): { segment: Segment; warnings: string[] } {
  const columns = {
    wavelength: withStatedUnit(found.wavelength, table, [
      'WAVELENGTH_UNIT',
      'WAVE_UNIT',
      'WAVEUNIT',
      'XUNITS',
    ]),
    flux: withStatedUnit(found.flux, table, ['FLUX_UNIT', 'FLUXUNIT', 'BUNIT', 'YUNITS']),
    sigma: found.sigma && withStatedUnit(found.sigma, table, []),
  };
  const warnings: string[] = [];
  const wavelength = readWavelength(
    file,
    columns.wavelength,
    units.wavelengthUnit ?? null,
    warnings,
  );
  const fluxUnit = withUnit(
    file,
    columns.flux,
    units.fluxUnit,
    ['flux_unit', 'MJy/sr'],
    (unit) => parseFluxUnit(unit).canonical,
  );
  const flux = columns.flux.numbers();
  sameLength(file, columns.flux, flux, wavelength.length);
  let sigma: Float64Array | null = null;
  if (columns.sigma) {
    sigma = readSigma(file, columns.sigma, columns.flux.unit ?? fluxUnit, wavelength);
    sameLength(file, columns.sigma, sigma, wavelength.length);
  }
  const flagged = new Uint8Array(wavelength.length);
  for (const { column, isBad } of findFlags(table, columns)) {
    const flags = column.numbers();
    sameLength(file, column, flags, wavelength.length);
    flags.forEach((flag, i) => (flagged[i] |= Number(isBad(flag))));
  }

  const segment = { wavelength, flux, sigma, mask: null, fluxUnit, instrument: null, label: file };
  const mask = flagged.map((flag, i) => flag | Number(!isUsable(segment, i)));
  if (!mask.includes(1)) return { segment, warnings };
  return {
    segment: { ...segment, mask },
    warnings: [...warnings, describeMasked(segment, flagged, mask)],
  };
}
