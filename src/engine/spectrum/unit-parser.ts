// Unit strings as astropy, FITS, IPAC and people write them. As in astropy, a product binds more
// tightly than a division, so `W / m2 sr` is W / (m2 sr).
import { quote } from '../errors.js';
import { findSymbol, type Dimensions, type Size, type UnitSymbol } from './unit-symbols.js';

export interface Unit extends Size {
  readonly dimensions: Dimensions;
  /** The same unit in a spelling that astropy parses. */
  readonly canonical: string;
}

/** A number or a symbol, raised to a power. */
interface Term {
  readonly base: Size | UnitSymbol;
  readonly power: number;
}

const LONGEST_UNIT = 200;
const WORD = /^\p{L}+/u;
const POWER_OF_TEN = /^10(?:\s*(?:\*\*|\^)\s*|(?=[-+(]))(?:\(([-+]?\d+)\)|([-+]?\d+))(?!\.?\d)/;
const NUMBER = /^(\d+\.?\d*|\.\d+)(?:[eE]([-+]?\d+))?/;
const EXPONENT = /^(?:\s*(?:\*\*|\^)\s*)?(?:\(([-+]?\d+)\)|([-+]?\d+))(?!\.?\d)/;
const TIMES = /^\s*(?:[*.·×]|x(?=\s*\d))?\s*(?=[\p{L}\d(])/u;
const DIVIDE = /^\s*(?:\/|per\b)\s*/;

/** Superscripts, Greek mu, typographic minus signs and TeX braces, as plain text. */
function plainText(text: string): string {
  return text
    .normalize('NFKC')
    .replace(/μ/g, 'u')
    .replace(/[−–]/g, '-')
    .replace(/[{[]/g, '(')
    .replace(/[}\]]/g, ')')
    .trim();
}

function readTerms(text: string, fail: (cause: string) => never): Term[] {
  let rest = text;
  const take = (pattern: RegExp): RegExpExecArray | null => {
    const match = pattern.exec(rest);
    if (match) rest = rest.slice(match[0].length);
    return match;
  };
  const stuck = (): never => fail(rest ? `cannot read ${quote(rest)}` : 'it is incomplete');
  const raise = (terms: Term[], by: number): Term[] =>
    terms.map(({ base, power }) => ({ base, power: power * by }));
  const withExponent = (terms: Term[]): Term[] => {
    const match = take(EXPONENT);
    return match ? raise(terms, Number(match[1] ?? match[2])) : terms;
  };

  function factor(): Term[] {
    if (take(/^\(\s*/)) {
      const inner = quotient();
      return take(/^\s*\)/) ? withExponent(inner) : stuck();
    }
    const ten = take(POWER_OF_TEN);
    if (ten) return [{ base: { factor: 1, decades: Number(ten[1] ?? ten[2]) }, power: 1 }];
    const number = take(NUMBER);
    if (number) {
      return [{ base: { factor: Number(number[1]), decades: Number(number[2] ?? 0) }, power: 1 }];
    }
    const [word] = take(WORD) ?? stuck();
    if (/^mjy$/i.test(word) && !findSymbol(word)) fail(`${quote(word)} may be MJy or mJy`);
    const base = findSymbol(word) ?? fail(`${quote(word)} is not a known unit`);
    return withExponent([{ base, power: 1 }]);
  }

  function product(): Term[] {
    const terms = factor();
    while (!DIVIDE.test(rest) && take(TIMES)) {
      // In `Jy 2` the number may be an exponent or a scale.
      if (/^\d/.test(rest) && terms.some(({ base }) => 'name' in base)) stuck();
      terms.push(...factor());
    }
    return terms;
  }

  function quotient(): Term[] {
    const terms = DIVIDE.test(rest) ? [] : product();
    while (take(DIVIDE)) terms.push(...raise(product(), -1));
    return terms;
  }

  const terms = quotient();
  return rest ? stuck() : terms;
}

function sizeOf(terms: readonly Term[]): Size {
  return {
    factor: terms.reduce((all, { base, power }) => all * base.factor ** power, 1),
    decades: terms.reduce((all, { base, power }) => all + base.decades * power, 0),
  };
}

/** The size as a multiple of 10^`unitDecades`. */
export function sizeIn({ factor, decades }: Size, unitDecades: number): number {
  return factor * Number(`1e${decades - unitDecades}`);
}

function spell(scale: number, powers: ReadonlyMap<UnitSymbol, number>): string {
  const side = (sign: number): string[] =>
    [...powers]
      .filter(([, power]) => power * sign > 0)
      .map(([{ name }, power]) => (power === sign ? name : `${name}${power * sign}`));
  const [above, below] = [side(1), side(-1)];
  if (scale !== 1 || above.length === 0) above.unshift(String(scale));
  if (below.length === 0) return above.join(' ');
  return `${above.join(' ')} / ${below.length > 1 ? `(${below.join(' ')})` : below[0]}`;
}

/** `fail` gets the cause when the text is no unit, and must throw. */
export function parseUnit(text: string, fail: (cause: string) => never): Unit {
  if (text.length > LONGEST_UNIT) fail('it is too long');
  const terms = readTerms(plainText(text), fail);
  const powers = new Map<UnitSymbol, number>();
  for (const { base, power } of terms) {
    if ('name' in base) powers.set(base, (powers.get(base) ?? 0) + power);
  }
  const along = (axis: number): number =>
    [...powers].reduce((sum, [{ dimensions }, power]) => sum + dimensions[axis] * power, 0);
  const size = sizeOf(terms);
  const scale = sizeIn(sizeOf(terms.filter(({ base }) => !('name' in base))), 0);
  if (![scale, sizeIn(size, 0)].every((value) => value > 1e-150 && value < 1e150)) {
    fail('its scale is out of range');
  }
  const dimensions = [along(0), along(1), along(2), along(3)] as const;
  return { ...size, dimensions, canonical: spell(scale, powers) };
}
