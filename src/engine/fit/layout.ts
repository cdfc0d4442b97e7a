// The active features as two vectors: strengths, which enter the model linearly, and the shape,
// which is every other free parameter.
import { mustBePositive } from '../features/check.js';
import { clamp, fixed, rangeOf, type Parameter } from '../features/parameter.js';
import {
  dims,
  strengthOf,
  type Feature,
  type FeatureTable,
  type Geometry,
  type ParameterName,
} from '../features/table.js';
import { lineWidth } from '../instrument/resolution.js';
import type { Box } from '../numerics/box.js';
import { profileOf } from '../physics/kinds.js';
import type { Profile } from '../physics/profile.js';
import { POWER_TO_FLUX_HZ } from '../spectrum/units.js';
import type { Observation } from './observation.js';
import type { Classified } from './status.js';

/** What an open bound on an optical depth means: mixed geometry has long since saturated. */
export const MAX_DEPTH = 50;

export const EVERY_CHANNEL = -1;

/** A constant, or the entry of the shape at `index`. */
export interface Slot {
  readonly index: number;
  readonly value: number;
}

/** A profile's arguments on the points of one channel. */
export interface Piece {
  readonly channel: number;
  readonly slots: readonly Slot[];
}

export interface Term {
  readonly row: number;
  readonly feature: Feature;
  readonly profile: Profile;
  readonly pieces: readonly Piece[];
}

export interface Emitter extends Term {
  /** The strength for one unit of the table's power or tau. */
  readonly scale: number;
}

export interface Dimmer extends Term {
  readonly tau: Slot;
  readonly geometry: Geometry;
}

/** The table's parameter behind an entry of the shape. */
export interface Variable {
  readonly row: number;
  readonly feature: Feature;
  readonly name: ParameterName;
}

export interface Estimate {
  readonly shape: Float64Array;
  readonly strengths: Float64Array;
}

export interface Layout {
  readonly emitters: readonly Emitter[];
  readonly dimmers: readonly Dimmer[];
  readonly variables: readonly Variable[];
  readonly shapeBox: Box;
  readonly strengthBox: Box;
  /** The table's shape, with the strengths as near 0 as their bounds allow. */
  readonly start: Estimate;
}

export function valueOf({ index, value }: Slot, shape: Float64Array): number {
  return index < 0 ? value : shape[index];
}

/** A parameter that the feature is known to have, since its table was checked and classified. */
export function parameterOf(feature: Feature, name: ParameterName): Parameter {
  const parameter = feature[name];
  if (parameter) return parameter;
  throw new Error(`${feature.name} has no ${name}`);
}

function searchRange(name: ParameterName, parameter: Parameter): [number, number] {
  const [low, high] = rangeOf(parameter);
  if (mustBePositive(name)) return [low > 0 ? low : 1e-6 * parameter.val, high];
  if (name !== 'tau') return [low, high];
  return [
    low === -Infinity ? Math.min(-MAX_DEPTH, high) : low,
    high === Infinity ? Math.max(MAX_DEPTH, low) : high,
  ];
}

function boxOf(ranges: readonly number[][]): Box {
  return {
    lower: Float64Array.from(ranges.map(([low]) => low)),
    upper: Float64Array.from(ranges.map(([, high]) => high)),
  };
}

export function layOut({ table, widthChannels }: Classified, observation: Observation): Layout {
  const { channels, redshift, family } = observation;
  const [emitters, dimmers, variables]: [Emitter[], Dimmer[], Variable[]] = [[], [], []];
  const [shapeRanges, strengthRanges, shape]: [number[][], number[][], number[]] = [[], [], []];

  table.features.forEach((feature, row) => {
    if (feature.status !== 'active') return;
    const slotFor = (name: ParameterName, parameter = parameterOf(feature, name)): Slot => {
      const [low, high] = searchRange(name, parameter);
      const value = clamp(parameter.val, low, high);
      if (low === high) return { index: -1, value };
      shapeRanges.push([low, high]);
      variables.push({ row, feature, name });
      return { index: shape.push(value) - 1, value };
    };
    const profile = profileOf(feature);
    const slots = profile.parameters.map((name) => slotFor(name));
    let pieces: Piece[] = [{ channel: EVERY_CHANNEL, slots }];
    if (channels.length > 1 && widthChannels.has(row)) {
      const centre = parameterOf(feature, 'wavelength').val;
      pieces = channels.map(({ instrument }, channel) => {
        if (channel === widthChannels.get(row)) return { channel, slots };
        const width = slotFor('fwhm', fixed(lineWidth(instrument, centre, redshift).val));
        return { channel, slots: slots.with(profile.parameters.indexOf('fwhm'), width) };
      });
    }
    const term = { row, feature, profile, pieces };
    if (dims(feature)) {
      dimmers.push({ ...term, tau: slotFor('tau'), geometry: feature.geometry ?? 'mixed' });
      return;
    }
    const strength = strengthOf(feature.kind);
    const scale = strength === 'power' ? POWER_TO_FLUX_HZ[family] : 1;
    emitters.push({ ...term, scale });
    strengthRanges.push(rangeOf(parameterOf(feature, strength)).map((bound) => bound * scale));
  });

  const start = {
    shape: Float64Array.from(shape),
    strengths: Float64Array.from(strengthRanges.map(([low, high]) => clamp(0, low, high))),
  };
  const [shapeBox, strengthBox] = [boxOf(shapeRanges), boxOf(strengthRanges)];
  return { emitters, dimmers, variables, shapeBox, strengthBox, start };
}

/** The table with an estimate's values in it. */
export function withEstimate(
  table: FeatureTable,
  layout: Layout,
  estimate: Estimate,
): FeatureTable {
  const features = [...table.features];
  const set = (row: number, name: ParameterName, val: number): void => {
    features[row] = { ...features[row], [name]: { ...parameterOf(features[row], name), val } };
  };
  layout.variables.forEach(({ row, name }, k) => set(row, name, estimate.shape[k]));
  layout.emitters.forEach(({ row, feature, scale }, j) => {
    const name = strengthOf(feature.kind);
    const [low, high] = rangeOf(parameterOf(feature, name));
    const strength = estimate.strengths[j];
    // Scaling rounds, and a value on its bound must stay exactly there.
    const bound = [low, high].find((value) => value * scale === strength);
    set(row, name, bound ?? clamp(strength / scale, low, high));
  });
  return { ...table, features };
}

/** How far each entry of a shape can move before the model stops being nearly linear in it. */
export function reachOf({ variables }: Layout, shape: Float64Array): Float64Array {
  return shape.map((value, k) => {
    const { name, feature } = variables[k];
    if (name === 'tau') return Math.hypot(1, value) / 2;
    return name === 'wavelength' ? parameterOf(feature, 'fwhm').val / 2 : value / 2;
  });
}
