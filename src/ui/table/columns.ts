// The table's columns, as data. The grid, the sort, the editors and the copied text all follow it.
import {
  KIND_PARAMETERS,
  NO_GROUP,
  STATUSES,
  formatNumber,
  formatParameter,
  isFixed,
  isHidden,
  powerUnitOf,
  strengthOf,
  type Feature,
  type FeatureTable,
  type ParameterName,
} from '../../engine/index.js';
import type { Attributes } from '../dom.js';
import { KIND_LABELS } from '../format.js';
import { boundReached } from './parameter-text.js';

export interface Cell {
  readonly text: string;
  /** Follows the text, in a lighter style. */
  readonly aside?: string;
  readonly tooltip?: string;
  /** A column gives the same names every time. */
  readonly attributes?: Attributes;
}

export interface Column {
  /** The `data-column` of its cells. */
  readonly id: string;
  readonly title: string;
  /** In px, so that no new value moves a column. Without one it takes what is left. */
  readonly width?: number;
  /** As astropy writes it. */
  unit?(table: FeatureTable): string;
  /** `hasResults` is false until the first guess or fit. */
  cell(feature: Feature, hasResults: boolean): Cell;
  /** What it sorts by. Undefined sorts last. */
  value(feature: Feature): number | string | undefined;
  /** What a group's row shows and sorts by. */
  total?(members: readonly Feature[]): number | undefined;
  isEditable?(feature: Feature): boolean;
}

export interface ParameterColumn extends Column {
  readonly id: ParameterName;
  /** The bounds that are offered when a fixed value is freed. */
  readonly freeBounds: readonly [min: string, max: string];
  value(feature: Feature): number | undefined;
}

type ParameterSpec = Omit<ParameterColumn, 'cell' | 'value'> & { readonly digits?: number };

export function hasParameter({ kind }: Pick<Feature, 'kind'>, key: ParameterName): boolean {
  return (KIND_PARAMETERS[kind] as readonly ParameterName[]).includes(key);
}

function parameterColumn({ digits = 4, ...spec }: ParameterSpec): ParameterColumn {
  const { id } = spec;
  return {
    ...spec,
    isEditable: (feature) => hasParameter(feature, id),
    value: (feature) => (isHidden(feature, id) ? undefined : feature[id]?.val),
    cell(feature, hasResults) {
      const shown = isHidden(feature, id) ? undefined : feature[id];
      // Every strength starts on its bound of 0, which says nothing yet.
      const isBlank = !hasResults && id === strengthOf(feature.kind) && shown?.val === 0;
      const bound = shown && !isBlank ? boundReached(feature, id) : null;
      const remarks = [
        shown && formatParameter(shown, 8),
        shown && id === 'fwhm' && feature.fwhmSource === 'instrument' && 'from the instrument',
        bound && `at its ${bound === 'min' ? 'lower' : 'upper'} bound`,
      ];
      return {
        text: shown ? formatNumber(shown.val, digits) : hasParameter(feature, id) ? '--' : '',
        tooltip: remarks.filter(Boolean).join(', '),
        attributes: {
          'data-fixed': shown ? isFixed(shown) : null,
          'data-bound': bound,
          'data-source': (shown && id === 'fwhm' && feature.fwhmSource) || null,
        },
      };
    },
  };
}

function summedPower(members: readonly Feature[]): number | undefined {
  const powers = members.flatMap(({ status, power }) =>
    status === 'active' && power ? [power.val] : [],
  );
  return powers.length > 0 ? powers.reduce((sum, power) => sum + power) : undefined;
}

const microns = (): string => 'um';

const PARAMETER_SPECS: readonly ParameterSpec[] = [
  { id: 'temperature', title: 'T', width: 54, unit: () => 'K', freeBounds: ['-10%', '10%'] },
  { id: 'tau', title: 'τ', width: 78, freeBounds: ['0', ''] },
  {
    id: 'wavelength',
    title: 'Rest λ',
    width: 68,
    digits: 6,
    unit: microns,
    freeBounds: ['-0.5%', '0.5%'],
  },
  { id: 'fwhm', title: 'FWHM', width: 72, unit: microns, freeBounds: ['-10%', '10%'] },
  {
    id: 'power',
    title: 'Power',
    width: 96,
    unit: ({ fluxUnit }) => (fluxUnit ? powerUnitOf(fluxUnit) : ''),
    total: summedPower,
    freeBounds: ['0', ''],
  },
];

export const PARAMETER_COLUMNS = PARAMETER_SPECS.map(parameterColumn);

export function isParameterColumn(column: Column): column is ParameterColumn {
  return 'freeBounds' in column;
}

export const groupOf = ({ group }: Feature): string => (group === NO_GROUP ? '' : group);

export const COLUMNS: readonly Column[] = [
  {
    id: 'use',
    title: 'Use',
    width: 36,
    cell: () => ({ text: '' }),
    value: ({ status }) => Number(status === 'masked'),
  },
  {
    id: 'name',
    title: 'Name',
    cell: (feature) => ({
      text: feature.name,
      tooltip: groupOf(feature) ? `${feature.name}, in ${feature.group}` : feature.name,
    }),
    value: ({ name }) => name,
  },
  {
    id: 'kind',
    title: 'Kind',
    width: 112,
    cell: ({ kind, model }) => ({ text: KIND_LABELS[kind], tooltip: model }),
    value: ({ kind }) => kind,
  },
  ...PARAMETER_COLUMNS,
  {
    id: 'geometry',
    title: 'Geometry',
    width: 76,
    cell: ({ geometry }) => ({ text: geometry ?? '' }),
    value: ({ geometry }) => geometry,
    isEditable: ({ geometry }) => geometry !== undefined,
  },
  {
    id: 'status',
    title: 'Status',
    cell: ({ status, note }) => ({ text: status, aside: note, tooltip: note }),
    value: ({ status }) => STATUSES.indexOf(status),
  },
];
