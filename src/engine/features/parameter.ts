/** A bounded value. Both bounds NaN: fixed. One bound NaN or infinite: open on that side. */
export interface Parameter {
  readonly val: number;
  readonly min: number;
  readonly max: number;
}

export function fixed(val: number): Parameter {
  return { val, min: NaN, max: NaN };
}

export function isFixed({ min, max }: Parameter): boolean {
  return Number.isNaN(min) && Number.isNaN(max);
}

/** The values that a fit may give the parameter: a single point when it is fixed. */
export function rangeOf(parameter: Parameter): [low: number, high: number] {
  const { val, min, max } = parameter;
  if (isFixed(parameter)) return [val, val];
  return [Number.isNaN(min) ? -Infinity : min, Number.isNaN(max) ? Infinity : max];
}

export function clamp(value: number, low: number, high: number): number {
  return Math.min(Math.max(value, low), high);
}

export function formatNumber(value: number, digits = 4): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? '--' : value > 0 ? '∞' : '-∞';
  const rounded = Number(value.toPrecision(digits));
  const size = Math.abs(rounded);
  const isPlain = size === 0 || (size >= 1e-3 && size < 1e5);
  return isPlain ? String(rounded) : rounded.toExponential().replace('e+', 'e');
}

/** `1.571 (1, ∞)`, `4 (fixed)`, or `--` for a parameter that the feature lacks. */
export function formatParameter(parameter: Parameter | undefined, digits = 4): string {
  if (parameter === undefined) return '--';
  const range = rangeOf(parameter).map((bound) => formatNumber(bound, digits));
  const bounds = isFixed(parameter) ? 'fixed' : range.join(', ');
  return `${formatNumber(parameter.val, digits)} (${bounds})`;
}
