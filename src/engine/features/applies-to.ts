// Which emitters an attenuation or absorption dims.
import type { Feature } from './table.js';

/** Empty for one that dims everything. */
export function targetsOf({ appliesTo }: Pick<Feature, 'appliesTo'>): string[] {
  return appliesTo
    ? appliesTo
        .split(',')
        .map((word) => word.trim())
        .filter(Boolean)
    : [];
}

export function isDimmedBy(emitter: Feature, dimmer: Feature): boolean {
  if (!dimmer.appliesTo) return true;
  return targetsOf(dimmer).some(
    (word) => word === emitter.kind || word === emitter.group || word === emitter.name,
  );
}
