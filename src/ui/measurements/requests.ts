// The sums and ratios that a view asks for.
import type { FeatureTable, MeasureOptions, RatioRequest } from '../../engine/index.js';
import type { ViewState } from '../view-state.js';

/** A sum is named by its members, so a Monte Carlo result can never pass for another sum's. */
export const sumName = (members: readonly string[]): string => members.join(' + ');

/** The selected bands and lines, when there are several. */
export function selectedSum({ features }: FeatureTable, { selection }: ViewState): string[] | null {
  const members = features.filter(({ name, power }) => power && selection.has(name));
  return members.length > 1 ? members.map(({ name }) => name) : null;
}

export interface Requests extends MeasureOptions {
  readonly sums: readonly { readonly name: string; readonly members: readonly string[] }[];
  readonly ratios: readonly RatioRequest[];
}

/** One that names a removed feature is left out, and comes back with it. */
export function requestsOf(table: FeatureTable, view: ViewState): Requests {
  const known = new Set(
    table.features.flatMap(({ name, group, power }) => (power ? [name, group] : [])),
  );
  const areKnown = (names: readonly string[]): boolean => names.every((name) => known.has(name));
  const selected = selectedSum(table, view);
  const sums = [...view.sums.filter(areKnown), ...(selected ? [selected] : [])];
  const named = new Map(sums.map((members) => [sumName(members), members]));
  return {
    sums: [...named].map(([name, members]) => ({ name, members })),
    ratios: view.ratios.filter(({ numerator, denominator }) =>
      areKnown([numerator, denominator].flat()),
    ),
  };
}
