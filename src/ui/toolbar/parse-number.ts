import { PahlabError, quote } from '../../engine/errors.js';

/** Stricter than `Number`, which reads '' as 0 and '0x10' as 16. */
export function parseNumber(what: string, text: string): number {
  const plain = text.trim().replace(/−/g, '-');
  const value = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(plain) ? Number(plain) : NaN;
  if (Number.isFinite(value)) return value;
  const fault = plain === '' ? 'is empty' : `${quote(text.trim())} is not a number`;
  throw new PahlabError('option', `${what} ${fault}; give a number such as 0.5.`);
}
