// The parts that the table's forms share.
import { GEOMETRIES, type Parameter } from '../../engine/index.js';
import { choice, element, textInput } from '../dom.js';
import { draftOf, readDraft } from './parameter-text.js';

export const labelled = (label: string, control: HTMLElement): HTMLElement =>
  element('label', {}, element('span', {}, label), control);

export const fieldset = (...fields: HTMLElement[]): HTMLElement =>
  element('div', { class: 'pahlab-Table-fields' }, ...fields);

export const geometryChoice = (): HTMLSelectElement =>
  choice(Object.fromEntries(GEOMETRIES.map((geometry) => [geometry, geometry])));

export const BOUNDS_HINT = 'Bounds: a number, -5% or -0.1# from the value, or empty.';

export interface BoundedFields {
  readonly fields: HTMLElement[];
  /** As `readDraft`. */
  read(present?: Parameter): Parameter | null;
}

/** A value, whether it is fixed, and its bounds. `freeBounds` are offered when it is freed. */
export function boundedFields(
  label: string,
  parameter: Parameter | undefined,
  freeBounds: readonly [min: string, max: string],
): BoundedFields {
  const opened = draftOf(parameter);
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
    if (opened.isFixed && !min.value && !max.value) [min.value, max.value] = freeBounds;
  });
  return {
    fields: [
      labelled(label, value),
      labelled('Fixed', isFixed),
      labelled('Min', min),
      labelled('Max', max),
    ],
    read(present) {
      const typed = { value: value.value, min: min.value, max: max.value };
      return readDraft({ ...typed, isFixed: isFixed.checked }, opened, present);
    },
  };
}
