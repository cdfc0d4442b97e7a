export { fitSpaxels, planCube, type CubePlan } from './cube/fit-spaxels.js';
export { spaxelCurves, spaxelTable } from './cube/spaxel-table.js';
export * from './cube/types.js';
export { PahlabError, type ErrorTopic } from './errors.js';
export { exampleSpectrum } from './example.js';
export { checkRedshift, checkTable } from './features/check.js';
export {
  addFeature,
  releaseWidth,
  removeFeatures,
  removeTie,
  setAppliesTo,
  setGeometry,
  setModel,
  setSettings,
  setTie,
  setMasked,
  setMasks,
  setParameter,
} from './features/edit.js';
export * from './features/fit-info.js';
export { readPacks, sciencePackNames, type PackSource } from './features/pack.js';
export * from './features/parameter.js';
export { reconcile, type Reconciled } from './features/reconcile.js';
export { DEFAULT_SETTINGS, type FitSettings, type SettingsChange } from './features/settings.js';
export * from './features/table.js';
export { describeTie, type GivenTie, type Tie } from './features/ties.js';
export { curveTable } from './fit/curve-table.js';
export { fit, fitSteps } from './fit/fit.js';
export { fitterNames } from './fit/fitters.js';
export { guess } from './fit/guess.js';
export type * from './fit/options.js';
export { MAX_DEPTH } from './fit/shape.js';
export { classify } from './fit/status.js';
export { tabulate } from './fit/tabulate.js';
export { headerFacts, type HeaderFacts } from './formats/header-facts.js';
export { readSpectrum, type ReadOptions, type ReadResult } from './formats/read-spectrum.js';
export { readTable, writeTable } from './formats/saved-table.js';
export { writeEcsv, type DataColumn, type DataTable } from './formats/write-ecsv.js';
export { writeFits } from './formats/write-fits.js';
export { writePack } from './formats/write-pack.js';
export {
  instrumentPatterns,
  instrumentSegments,
  readInstrument,
  type InstrumentSegment,
} from './instrument/instrument.js';
export { measure } from './measure/measure.js';
export { monteCarlo, monteCarloSteps } from './measure/monte-carlo.js';
export * from './measure/types.js';
export { CURVE_NAMES, type TabulatedCurve } from './physics/curves.js';
export { extentOf } from './physics/kinds.js';
export { scalesFor, type SegmentScale } from './spectrum/scales.js';
export {
  maskFinder,
  observedRanges,
  rangesAround,
  type Frame,
  type Range,
  type RegionMask,
  type Width,
} from './spectrum/masks.js';
export { checkFileSize } from './limits.js';
export * from './spectrum/spectrum.js';
export { convertFlux, powerUnitOf } from './spectrum/units.js';
