import { PahlabError, quote, suggest } from '../errors.js';
import type { Fitter } from './fitter.js';
import { lm } from './lm.js';
import { separable } from './separable.js';

export const DEFAULT_FITTER = 'separable';

const FITTERS = new Map<string, Fitter>([
  [DEFAULT_FITTER, separable],
  ['lm', lm],
]);

export function fitterNames(): string[] {
  return [...FITTERS.keys()];
}

export function fitterNamed(name: string): Fitter {
  const fitter = FITTERS.get(name);
  if (fitter) return fitter;
  const remedy = suggest(String(name), fitterNames());
  throw new PahlabError('option', `Unknown fitter ${quote(name)}; ${remedy}`);
}
