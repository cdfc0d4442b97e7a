// What can be done to the view, once for the control strip and the command palette.
import type { Command } from '../commands.js';
import type { ViewState } from '../view-state.js';
import { navigate, selectedFeatures, ZOOM_STEP, zoomToFeatures } from './navigation.js';

function toggle<Key extends keyof ViewState>(
  key: Key,
  [on, off]: [ViewState[Key], ViewState[Key]],
  wording: Pick<Command, 'id' | 'label' | 'caption'>,
): Command {
  return {
    ...wording,
    run: ({ store }) => store.setView({ [key]: store.view[key] === on ? off : on }),
    isToggled: ({ store }) => store.view[key] === on,
  };
}

export const VIEWER_COMMANDS: readonly Command[] = [
  {
    id: 'zoom-in',
    label: 'Zoom in',
    caption: 'Show a narrower range of wavelengths',
    run: ({ store }) => navigate(store, { zoom: ZOOM_STEP }),
  },
  {
    id: 'zoom-out',
    label: 'Zoom out',
    caption: 'Show a wider range of wavelengths',
    run: ({ store }) => navigate(store, { zoom: 1 / ZOOM_STEP }),
    isEnabled: ({ store }) => store.view.window !== null,
  },
  {
    id: 'zoom-to-feature',
    label: 'Zoom to feature',
    caption: 'Show the selected lines and bands',
    run: ({ store }) => zoomToFeatures(store, selectedFeatures(store)),
    isEnabled: ({ store }) => selectedFeatures(store).some(({ wavelength }) => wavelength),
  },
  {
    id: 'reset-view',
    label: 'Reset view',
    caption: 'Show the whole spectrum',
    run: ({ store }) => store.setView({ window: null }),
    isEnabled: ({ store }) => store.view.window !== null,
  },
  toggle('wavelengthScale', ['log', 'linear'], {
    id: 'log-wavelength',
    label: 'Log wavelength axis',
    caption: 'Switch between a logarithmic and a linear wavelength axis',
  }),
  toggle('frame', ['rest', 'observed'], {
    id: 'rest-frame',
    label: 'Rest frame',
    caption: 'Switch between rest and observed wavelengths',
  }),
  toggle('fluxForm', ['nuFnu', 'Fnu'], {
    id: 'nu-f-nu',
    label: 'Show νFν',
    caption: 'Switch between νFν and the flux in its own unit',
  }),
  toggle('residuals', ['percent', 'sigma'], {
    id: 'percent-residuals',
    label: 'Residuals in per cent',
    caption: 'Switch the residuals between per cent of the data and σ',
  }),
  toggle('subtractContinuum', [true, false], {
    id: 'subtract-continuum',
    label: 'Subtract continuum',
    caption: 'Take the starlight and dust continuum from data and model',
  }),
];
