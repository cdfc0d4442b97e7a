import { PahlabError, quote, suggest } from '../errors.js';
import { adapted, type CustomFitter } from './custom-fitter.js';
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

/** It takes over the search from each valley. The scan, the errors and the notes stay the engine's. */
export function registerFitter(name: string, fitter: CustomFitter): void {
  if (typeof name !== 'string' || !name || typeof fitter !== 'function') {
    throw new PahlabError('option', 'registerFitter takes a name and a function.');
  }
  if (FITTERS.has(name))
    throw new PahlabError(
      'option',
      `A fitter is already named ${quote(name)}; choose another name.`,
    );
  FITTERS.set(name, adapted(name, fitter));
}

export function fitterNamed(name: string): Fitter {
  const fitter = FITTERS.get(name);
  if (fitter) return fitter;
  const remedy = suggest(String(name), fitterNames());
  throw new PahlabError('option', `Unknown fitter ${quote(name)}; ${remedy}`);
}
