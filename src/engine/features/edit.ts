// Edits to a table. Each returns a new one that no longer claims to be a fit's result.
import { PahlabError, quote, suggest } from '../errors.js';
import { checkFeature, failInRow } from './check.js';
import type { Parameter } from './parameter.js';
import type { Feature, FeatureTable, ParameterName } from './table.js';

export const MASKED_NOTE = 'masked by the user';

function editRows(
  table: FeatureTable,
  names: readonly string[],
  edit: (feature: Feature) => Feature,
): FeatureTable {
  const known = table.features.map(({ name }) => name);
  const unknown = names.find((name) => !known.includes(name));
  if (unknown !== undefined) {
    throw new PahlabError('table', `No feature ${quote(unknown)}; ${suggest(unknown, known)}`);
  }
  const features = table.features.map((row) => (names.includes(row.name) ? edit(row) : row));
  const isChanged = features.some((row, i) => row !== table.features[i]);
  return isChanged ? { ...table, features, fit: null } : table;
}

/** An unmasked feature is active until `classify`, a guess or a fit finds no data for it. */
export function setMasked(
  table: FeatureTable,
  names: readonly string[],
  masked: boolean,
): FeatureTable {
  return editRows(table, names, (row) => {
    if (masked === (row.status === 'masked')) return row;
    return { ...row, status: masked ? 'masked' : 'active', note: masked ? MASKED_NOTE : '' };
  });
}

/** A line's width becomes the user's. */
export function setParameter(
  table: FeatureTable,
  name: string,
  key: ParameterName,
  parameter: Parameter,
): FeatureTable {
  return editRows(table, [name], (row) => {
    const fwhmSource = key === 'fwhm' ? 'user' : row.fwhmSource;
    return checkFeature(
      { ...row, [key]: parameter, fwhmSource },
      failInRow(`Feature ${quote(name)}`),
    );
  });
}
