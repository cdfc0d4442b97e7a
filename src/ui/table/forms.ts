// The forms that edit a parameter or a geometry, and add a feature.
import {
  GEOMETRIES,
  dims,
  fixed,
  strengthOf,
  type Feature,
  type Geometry,
  type Kind,
} from '../../engine/index.js';
import { addFeature, editGeometry, editParameter, freeName, releaseWidth } from '../document.js';
import { choice, element, textInput } from '../dom.js';
import { KIND_LABELS, formatUnit } from '../format.js';
import type { Store } from '../store.js';
import { PARAMETER_COLUMNS, groupOf, hasParameter, type ParameterColumn } from './columns.js';
import type { Form } from './editor.js';
import { draftOf, readDraft, readNumber } from './parameter-text.js';

const labelled = (label: string, control: HTMLElement): HTMLElement =>
  element('label', {}, element('span', {}, label), control);

const fieldset = (...fields: HTMLElement[]): HTMLElement =>
  element('div', { class: 'pahlab-Table-fields' }, ...fields);

const geometryChoice = (): HTMLSelectElement =>
  choice(Object.fromEntries(GEOMETRIES.map((geometry) => [geometry, geometry])));

function withUnit(label: string, column: ParameterColumn, store: Store): string {
  const unit = formatUnit(column.unit?.(store.scene.table) ?? '');
  return unit ? `${label} (${unit})` : label;
}

export function parameterForm(store: Store, feature: Feature, column: ParameterColumn): Form {
  const { name } = feature;
  const { id } = column;
  const opened = draftOf(feature[id]);
  const value = textInput({ name: 'value', value: opened.value });
  const min = textInput({ name: 'min', value: opened.min });
  const max = textInput({ name: 'max', value: opened.max });
  const isFixed = element('input', { type: 'checkbox' });
  const setFixed = (checked: boolean): void => {
    isFixed.checked = checked;
    [min.placeholder, max.placeholder] = checked ? ['', ''] : ['-∞', '∞'];
  };
  setFixed(opened.isFixed);
  for (const bound of [min, max]) bound.addEventListener('input', () => setFixed(false));
  isFixed.addEventListener('change', () => {
    setFixed(isFixed.checked);
    if (opened.isFixed && !min.value && !max.value) [min.value, max.value] = column.freeBounds;
  });
  const hasOwnWidth = id === 'fwhm' && feature.fwhmSource === 'user';
  return {
    title: withUnit(`${column.title} of ${name}`, column, store),
    fields: fieldset(
      labelled('Value', value),
      labelled('Fixed', isFixed),
      labelled('Min', min),
      labelled('Max', max),
    ),
    hint: 'Bounds: a number, -5% or -0.1# from the value, or empty.',
    verb: 'Apply',
    appliesOnLeave: true,
    shortcut: hasOwnWidth
      ? { label: 'Use instrument width', action: releaseWidth(name) }
      : undefined,
    read() {
      const present = store.scene.table.features.find((one) => one.name === name)?.[id];
      const typed = { value: value.value, min: min.value, max: max.value };
      const parameter = readDraft({ ...typed, isFixed: isFixed.checked }, opened, present);
      return parameter && editParameter(name, id, parameter);
    },
  };
}

export function geometryForm({ name, geometry }: Feature): Form {
  const select = geometryChoice();
  select.value = geometry ?? '';
  return {
    title: `Geometry of ${name}`,
    fields: fieldset(labelled('Geometry', select)),
    hint: 'Dust is mixed with the emitters, or a screen in front of them.',
    verb: 'Apply',
    appliesOnLeave: true,
    read: () => (select.value === geometry ? null : editGeometry(name, select.value as Geometry)),
  };
}

/** It starts with the kind and group of `like`. */
export function newFeatureForm(store: Store, like?: Feature): Form {
  const kinds = choice(KIND_LABELS);
  kinds.value = like?.kind ?? 'line';
  const name = textInput({ name: 'name' });
  const group = textInput({ placeholder: 'none', value: like ? groupOf(like) : '' });
  const geometry = geometryChoice();
  const geometryField = labelled('Geometry', geometry);
  const parameters = PARAMETER_COLUMNS.map((column) => {
    const input = textInput({ name: column.id });
    return { column, input, field: labelled(withUnit(column.title, column, store), input) };
  });
  const fields = fieldset(
    labelled('Kind', kinds),
    labelled('Name', name),
    labelled('Group', group),
  );
  fields.append(...parameters.map(({ field }) => field), geometryField);

  const showKind = (): void => {
    const kind = kinds.value as Kind;
    name.placeholder = freeName(kind, store.document.table.features);
    geometryField.hidden = !dims({ kind });
    for (const { column, input, field } of parameters) {
      field.hidden = !hasParameter({ kind }, column.id) || column.id === strengthOf(kind);
      // A placeholder names what stands in for a value that may be left out.
      input.placeholder = kind === 'line' && column.id === 'fwhm' ? 'instrument' : '';
    }
  };
  showKind();
  kinds.addEventListener('change', () => {
    // Another kind seldom belongs in the group that was offered.
    if (group.value === group.defaultValue) group.value = '';
    showKind();
  });
  const chosenName = (): string => name.value.trim() || name.placeholder;
  return {
    title: 'New feature',
    fields,
    hint: 'Its strength is free, and the values given here are fixed.',
    verb: 'Add',
    appliesOnLeave: false,
    read() {
      const given = parameters
        .filter(({ field, input }) => !field.hidden && (input.value.trim() || !input.placeholder))
        .map(({ column: { id, title }, input }) => [id, fixed(readNumber(id, title, input.value))]);
      return addFeature({
        ...Object.fromEntries(given),
        name: chosenName(),
        group: group.value.trim(),
        kind: kinds.value as Kind,
        geometry: geometryField.hidden ? undefined : (geometry.value as Geometry),
      });
    },
    applied: () => store.select([chosenName()]),
  };
}
