// What a workbench edits, and the named actions that change it.
import { setMasked, type FeatureTable, type Spectrum } from '../engine/index.js';

/** Immutable: an action makes a new one, and keeps the parts that it leaves alone. */
export interface FitDocument {
  readonly table: FeatureTable;
  readonly spectrum: Spectrum;
}

export interface Action {
  /** As a user would say it. */
  readonly name: string;
  /** Throws PahlabError to refuse. */
  apply(document: FitDocument): FitDocument;
}

export function maskFeatures(names: readonly string[], masked: boolean): Action {
  return {
    name: masked ? 'Mask' : 'Unmask',
    apply: (document) => ({ ...document, table: setMasked(document.table, names, masked) }),
  };
}

export function acceptFit(table: FeatureTable): Action {
  return { name: 'Fit', apply: (document) => ({ ...document, table }) };
}
