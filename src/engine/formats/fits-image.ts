// Spectra in FITS images: one axis with a WCS (Greisen et al. 2006, A&A 446, 747), or a
// two-dimensional image used as a table, whose columns COLnnDEF names or whose rows are Spextool's.
import { PahlabError, quote } from '../errors.js';
import { checkLimit, LIMITS } from '../limits.js';
import { headerCount, headerNumber, type Hdu } from './fits-hdus.js';
import { COPY_AGAIN, fileError, type Column } from './raw-table.js';

const PIXEL_READERS: Record<number, (view: DataView, at: number) => number> = {
  8: (view, at) => view.getUint8(at),
  16: (view, at) => view.getInt16(at),
  32: (view, at) => view.getInt32(at),
  64: (view, at) => Number(view.getBigInt64(at)),
  [-32]: (view, at) => view.getFloat32(at),
  [-64]: (view, at) => view.getFloat64(at),
};

/** By EXTNAME, the column that an image beside the flux holds. */
const COMPANIONS: [RegExp, string][] = [
  [/^(?:WAVE|WAVELENGTH|LAMBDA)$/, 'wavelength'],
  [/^(?:ERR|ERRORS?|SIGMA|UNC|UNCERT|UNCERTAINTY|NOISE|VAR|VARIANCE|STAT|IVAR)$/, 'sigma'],
  [/^DQ$/, 'dq'],
  [/^MASK$/, 'mask'],
];

const extensionName = ({ header }: Hdu): string => header.get('EXTNAME')?.toUpperCase() ?? '';
const roleOf = (hdu: Hdu): string | undefined =>
  COMPANIONS.find(([name]) => name.test(extensionName(hdu)))?.[1];

export function shapeOf(hdu: Hdu): number[] {
  const isImage = (hdu.header.get('XTENSION') ?? 'IMAGE') === 'IMAGE' && hdu.data.length > 0;
  const axes = isImage ? Math.min(headerCount(hdu, 'NAXIS'), 999) : 0;
  return Array.from({ length: axes }, (_, i) => headerCount(hdu, `NAXIS${i + 1}`));
}

/** `count` pixels, `stride` apart, from `first`. */
function pixels(hdu: Hdu, count: number, first = 0, stride = 1): Float64Array {
  checkLimit(hdu.place, count, LIMITS.rows, 'rows');
  const bits = headerNumber(hdu, 'BITPIX');
  const read = PIXEL_READERS[bits];
  if (!read) throw fileError(hdu.place, `BITPIX is ${bits}, which is no pixel type; ${COPY_AGAIN}`);
  const [zero, scale] = [headerNumber(hdu, 'BZERO', 0), headerNumber(hdu, 'BSCALE', 1)];
  const blank = bits > 0 && hdu.header.has('BLANK') ? headerNumber(hdu, 'BLANK') : NaN;
  const view = new DataView(hdu.data.buffer, hdu.data.byteOffset, hdu.data.length);
  return new Float64Array(count).map((_, i) => {
    const stored = read(view, ((first + i * stride) * Math.abs(bits)) / 8);
    return stored === blank ? NaN : zero + scale * stored;
  });
}

function wcsColumn(hdu: Hdu, axis: number, count: number): Column {
  const { header, place } = hdu;
  const type = header.get(`CTYPE${axis}`)?.toUpperCase() ?? '';
  const has = (keyword: string): boolean => header.has(keyword);
  const isKnown = /^(?:|LINEAR|LAMBDA|WAVELENGTH|FREQUENCY|(?:WAVE|FREQ|WAVN)(?:-LOG)?)$/.test(
    type,
  );
  if (!isKnown || !(has(`CDELT${axis}`) || has(`CD${axis}_${axis}`) || has(`PC${axis}_${axis}`))) {
    const problem = isKnown
      ? 'has no wavelength scale (CRVAL, CDELT)'
      : `has an axis of type ${quote(type)}`;
    throw new PahlabError(
      'format',
      `${place}: the image ${problem}; give a linear or logarithmic WCS, or a table.`,
    );
  }
  const [start, reference] = [
    headerNumber(hdu, `CRVAL${axis}`, 0),
    headerNumber(hdu, `CRPIX${axis}`, 0),
  ];
  // As in WCSLIB, PC and CDELT win over CD when a header has both matrices.
  const step =
    has(`CD${axis}_${axis}`) && !has(`PC${axis}_${axis}`)
      ? headerNumber(hdu, `CD${axis}_${axis}`)
      : headerNumber(hdu, `CDELT${axis}`, 1) * headerNumber(hdu, `PC${axis}_${axis}`, 1);
  const isDecimalLog = headerNumber(hdu, 'DC-FLAG', 0) === 1;
  const at = (offset: number): number => {
    if (isDecimalLog) return 10 ** (start + offset);
    return type.endsWith('-LOG') ? start * Math.exp(offset / start) : start + offset;
  };
  const name = type.startsWith('FREQ')
    ? 'frequency'
    : type.startsWith('WAVN')
      ? 'wavenumber'
      : 'wavelength';
  // Without CUNIT the standard means SI, though many headers mean µm.
  const implied = {
    wavelength: type.startsWith('WAVE') && start < 1e-3 && !isDecimalLog ? 'm' : null,
    frequency: 'Hz',
    wavenumber: 'm-1',
  }[name];
  const unit =
    header.get(`CUNIT${axis}`) ||
    /units=(\S+)/.exec(header.get(`WAT${axis}_001`) ?? '')?.[1] ||
    implied;
  return {
    name,
    unit,
    numbers: () => new Float64Array(count).map((_, i) => at(step * (i + 1 - reference))),
  };
}

/** A variance or its inverse becomes σ, in the flux's unit. */
function companionColumn(hdu: Hdu, name: string, count: number): Column {
  const kind = `${extensionName(hdu)} ${hdu.header.get('UTYPE') ?? ''}`.toUpperCase();
  const power = /IVAR|INVERSE/.test(kind) ? -0.5 : /VAR|STAT/.test(kind) ? 0.5 : 1;
  const unit = (power === 1 && hdu.header.get('BUNIT')) || null;
  return { name, unit, numbers: () => pixels(hdu, count).map((value) => value ** power) };
}

function definedColumns(hdu: Hdu, [width, rows]: number[]): Column[] {
  checkLimit(hdu.place, width, LIMITS.columns, 'columns');
  return Array.from({ length: width }, (_, i) => ({
    name: hdu.header.get(`COL${String(i + 1).padStart(2, '0')}DEF`) || `col${i}`,
    unit: null,
    numbers: () => pixels(hdu, rows, i, width),
  }));
}

/** Spextool's rows (IRTF, SOFIA) are wavelength, flux and error, then up to two others. */
function isSpextool({ header }: Hdu, [, rows, ...more]: number[]): boolean {
  const hasUnits = header.has('XUNITS') && header.has('YUNITS');
  return hasUnits && rows >= 3 && rows <= 5 && more.every((length) => length === 1);
}

/** The columns of the spectrum in an image, or null when it holds none. */
export function imageColumns(hdu: Hdu, all: readonly Hdu[]): Column[] | null {
  const shape = shapeOf(hdu);
  if (shape.length === 2 && hdu.header.has('COL01DEF')) return definedColumns(hdu, shape);
  if (isSpextool(hdu, shape)) {
    return ['wavelength', 'flux', 'error'].map((name, row) => ({
      name,
      unit: null,
      numbers: () => pixels(hdu, shape[0], row * shape[0]),
    }));
  }
  const long = shape.filter((length) => length > 1);
  if (long.length !== 1 || roleOf(hdu)) return null;
  const [count] = long;
  const beside = new Map<string, Column>();
  for (const other of all) {
    const role = String(shapeOf(other)) === String(shape) && roleOf(other);
    if (role && !beside.has(role)) beside.set(role, companionColumn(other, role, count));
  }
  const wavelength = beside.get('wavelength') ?? wcsColumn(hdu, shape.indexOf(count) + 1, count);
  beside.delete('wavelength');
  return [
    wavelength,
    { name: 'flux', unit: null, numbers: () => pixels(hdu, count) },
    ...beside.values(),
  ];
}
