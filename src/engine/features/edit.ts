// Edits to a table. Each returns a new one that no longer claims to be a fit's result.
import { PahlabError, quote, suggest } from '../errors.js';
import { checkMasks, type RegionMask } from '../spectrum/masks.js';
import { checkFeature, checkTable, failInRow } from './check.js';
import type { Parameter } from './parameter.js';
import type { Feature, FeatureTable, Geometry, ParameterName } from './table.js';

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

export function setGeometry(table: FeatureTable, name: string, geometry: Geometry): FeatureTable {
  return editRows(table, [name], (row) =>
    checkFeature({ ...row, geometry }, failInRow(`Feature ${quote(name)}`)),
  );
}

/** Gives a line's width back to the instrument. */
export function releaseWidth(table: FeatureTable, name: string): FeatureTable {
  return editRows(table, [name], (row) =>
    checkFeature({ ...row, fwhm: undefined }, failInRow(`Feature ${quote(name)}`)),
  );
}

/** The row goes after the last of its group, or else of its kind. */
export function addFeature(table: FeatureTable, given: Partial<Feature>): FeatureTable {
  const fail = failInRow(given.name ? `Feature ${quote(given.name)}` : 'New feature');
  const feature = checkFeature(given, fail);
  const { features } = table;
  if (features.some(({ name }) => name === feature.name))
    fail('this name is taken; choose another.');
  const inGroup = features.findLastIndex(
    ({ group, kind }) => group === feature.group && kind === feature.kind,
  );
  const last = inGroup >= 0 ? inGroup : features.findLastIndex(({ kind }) => kind === feature.kind);
  return {
    ...table,
    features: features.toSpliced(last < 0 ? features.length : last + 1, 0, feature),
    fit: null,
  };
}

export function removeFeatures(table: FeatureTable, names: readonly string[]): FeatureTable {
  const { features } = editRows(table, names, (row) => row);
  return checkTable({
    ...table,
    features: features.filter(({ name }) => !names.includes(name)),
    fit: null,
  });
}

export function setMasks(table: FeatureTable, masks: readonly RegionMask[]): FeatureTable {
  return { ...table, masks: checkMasks(masks), fit: null };
}
