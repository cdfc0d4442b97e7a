// Measurements as a LaTeX table that needs no package.
import { QUANTITIES } from '../../engine/index.js';
import { ERROR_DIGITS } from '../format.js';
import {
  describeErrors,
  QUANTITY_LABELS,
  type Reading,
  type Report,
  type ReportRow,
} from '../measurements/report.js';

const GREEK = 'alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi'.split(' ');

const SYMBOLS = new Map([
  ...GREEK.map((name, i) => [String.fromCharCode('α'.charCodeAt(0) + i), `$\\${name}$`] as const),
  ...[...'&%$#_{}'].map((mark) => [mark, `\\${mark}`] as const),
  // After a row's \\, a bare [ or * would be read as its argument.
  ...[...'[]*'].map((mark) => [mark, `{${mark}}`] as const),
  ...[...'₀₁₂₃₄₅₆₇₈₉'].map((mark, digit) => [mark, `$_${digit}$`] as const),
  ...[...'<>|'].map((mark) => [mark, `$${mark}$`] as const),
  ['\\', '\\textbackslash{}'],
  ['~', '\\textasciitilde{}'],
  ['^', '\\textasciicircum{}'],
  ['µ', '$\\mu$'],
  ['σ', '$\\sigma$'],
]);

function latexText(text: string): string {
  const line = text.replace(/[\p{Cc}\u2028\u2029]+/gu, ' ');
  return [...line].map((mark) => SYMBOLS.get(mark) ?? mark).join('');
}

/** `1e-10 W / (m2 sr)` with its powers raised. */
function latexUnit(unit: string): string {
  return unit
    .replace(/(?<=[a-df-z])\d+/g, '$$^{$&}$$')
    .replace(/^1e(-?\d+)/, '$$10^{$1}$$')
    .replace(/\s*\/\s*/g, '/')
    .replace(/^um$/, () => '$\\mu$m');
}

const placeOf = (value: number, digits: number): number =>
  Number(value.toExponential(digits - 1).split('e')[1]);

/** Every number ends at the error's second digit, and those far from 1 share a power of ten. */
function latexReading(reading?: Reading): string {
  if (!reading) return '';
  const { value, error, limit, scatter } = reading;
  if (!Number.isFinite(value)) return '\\ldots';
  const isLimit = Number.isFinite(limit);
  const hasError = !isLimit && error > 0 && error < Infinity;
  const [finest, digits] = isLimit
    ? [limit, ERROR_DIGITS]
    : hasError
      ? [error, ERROR_DIGITS]
      : [value, 4];
  const last = placeOf(finest, digits) - digits + 1;
  const size = placeOf(Math.max(Math.abs(value), finest), digits);
  const exponent = size < -3 || size > 4 || last > 0 ? size : 0;
  const round = (number: number): string =>
    Number.isFinite(number)
      ? (number / 10 ** exponent).toFixed(Math.min(exponent - last, 20))
      : '\\infty';
  const signed = (number: number): string => `${number < 0 ? '-' : '+'}${round(Math.abs(number))}`;
  const power = exponent === 0 ? '' : ` \\times 10^{${exponent}}`;
  if (isLimit) return `$< ${round(limit)}${power}$`;
  const text = [
    round(value),
    hasError ? ` \\pm ${round(error)}` : error === Infinity ? ' \\pm \\infty' : '',
    scatter ? `\\,(^{${signed(scatter.high - value)}}_{${signed(scatter.low - value)}})` : '',
  ].join('');
  return power && text !== round(value) ? `$[${text}]${power}$` : `$${text}${power}$`;
}

const isPartial = ({ kind, note }: ReportRow): boolean =>
  kind !== 'line' && kind !== 'dust_feature' && /\bwithout /.test(note);

/** Features that are left out of the fit have no row. */
export function measurementsLatex({ table, rows, units }: Report): string {
  const line = (...cells: string[]): string => `${cells.join(' & ')} \\\\`;
  const rowText = (row: ReportRow): string =>
    line(
      `${latexText(row.name)}${isPartial(row) ? '$^*$' : ''}`,
      ...QUANTITIES.map((key) => latexReading(row.readings[key])),
    );
  const section = (...kinds: ReportRow['kind'][]): string[] => {
    const own = rows.filter(
      ({ kind, readings }) => kinds.includes(kind) && !Number.isNaN(readings.power?.value),
    );
    return own.length > 0 ? [...own.map(rowText), '\\hline'] : [];
  };
  const caption = [
    latexText(describeErrors(table)),
    rows.some(({ kind }) => kind === 'ratio') && 'Ratios have no unit.',
    rows.some(isPartial) && '$^*$Without the members that were left out of the fit.',
  ];
  return [
    '\\begin{table}',
    `\\caption{${caption.filter(Boolean).join(' ')}}`,
    '\\begin{tabular}{lccc}',
    '\\hline',
    line('Feature', ...QUANTITIES.map((key) => QUANTITY_LABELS[key])),
    line('', ...QUANTITIES.map((key) => `(${latexUnit(units[key])})`)),
    '\\hline',
    ...section('dust_feature', 'line'),
    ...section('group', 'sum'),
    ...section('ratio'),
    '\\end{tabular}',
    '\\end{table}',
    '',
  ].join('\n');
}
