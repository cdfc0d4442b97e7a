// A feature's `model` as a pack writes it: a curve's name, or a table of its own.
import { quote, suggest } from '../errors.js';
import { checkCurve, type TabulatedCurve } from '../physics/curves.js';
import type { Member } from './pack-groups.js';
import { isPackMap, type FailAt } from './pack-yaml.js';

const CURVE_KEYS = ['name', 'wavelength', 'depth'];

/** The curve of `model: {name: …, wavelength: […], depth: […]}`; null for a name. */
export function readOwnCurve({ name, fields }: Member, fail: FailAt): TabulatedCurve | null {
  const node = fields.get('model');
  const table = node?.value;
  if (!node || !isPackMap(table)) return null;
  for (const [key, { line }] of table) {
    if (!CURVE_KEYS.includes(key))
      fail(line, `unknown key ${quote(key)} in model; ${suggest(key, CURVE_KEYS)}`);
  }
  const [wavelength, depth] = ['wavelength', 'depth'].map((key) => {
    const { value } = table.get(key) ?? {};
    if (!Array.isArray(value)) return fail(node.line, `give the curve a list as its ${key}.`);
    return Float64Array.from(value, (item) => (typeof item.value === 'number' ? item.value : NaN));
  });
  const curve = { name: String(table.get('name')?.value ?? `${name}_curve`), wavelength, depth };
  return checkCurve(curve, (message) => fail(node.line, message));
}
