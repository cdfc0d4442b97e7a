// The look of each mark, as SVG attributes: drawing programs read those better than CSS.
// Lines of width 1 and no `opacity` keep a dense spectrum quick to paint.

/** The light colours of style/palette.css, for figures. */
export const PAPER = {
  page: '#ffffff',
  ink: '#212121',
  faint: '#616161',
  border: '#9e9e9e',
  data: '#212121',
  'other-data': '#7a5fb0',
  model: '#d55e00',
  continuum: '#616161',
  starlight: '#56b4e9',
  'dust-continuum': '#e69f00',
  'dust-feature': '#0072b2',
  line: '#009e73',
  attenuation: '#cc79a7',
};

/** Of a kind of feature, or of a name in `PAPER`. */
export function colourOf(name: string): string {
  return `var(--pahlab-${name === 'absorption' ? 'attenuation' : name.replace('_', '-')})`;
}

/** Neighbouring segments take turns. */
export function segmentColour(rank: number): string {
  return colourOf(rank % 2 === 0 ? 'data' : 'other-data');
}

const [page, ink, faint, border] = ['page', 'ink', 'faint', 'border'].map(colourOf);

export const STYLES = {
  drawing: { fill: 'none', 'stroke-linecap': 'round', 'stroke-linejoin': 'round', 'font-size': 11 },
  grid: { stroke: border, 'stroke-opacity': 0.18 },
  border: { stroke: border },
  tick: { fill: faint },
  title: { fill: ink, 'font-size': 12, 'text-anchor': 'middle' },
  data: { 'stroke-opacity': 0.8 },
  dimmed: { 'stroke-opacity': 0.25 },
  errors: { 'stroke-opacity': 0.28, 'stroke-linecap': 'butt' },
  residuals: { 'stroke-opacity': 0.8 },
  segment: { 'stroke-width': 2, 'stroke-opacity': 0.6, 'stroke-linecap': 'butt' },
  model: { stroke: colourOf('model'), 'stroke-width': 1.5, 'stroke-linejoin': 'bevel' },
  beyond: { fill: colourOf('model') },
  zero: { stroke: colourOf('model') },
  continuum: { stroke: colourOf('continuum'), 'stroke-dasharray': '4 4' },
  transmission: { stroke: colourOf('attenuation'), 'stroke-width': 1.75 },
  component: { 'stroke-opacity': 0.9 },
  marker: { 'stroke-width': 1.5, 'pointer-events': 'all' },
  label: { fill: ink, 'font-size': 10.5 },
  mask: {},
  shade: { fill: faint, 'fill-opacity': 0.14 },
  brush: { fill: faint, 'fill-opacity': 0.2, stroke: faint },
  'mask-name': { fill: faint, 'font-style': 'italic' },
  selected: { 'pointer-events': 'none' },
  fill: { 'fill-opacity': 0.28 },
  outline: { 'stroke-width': 2.25 },
  guide: { 'stroke-dasharray': '2 4' },
  handle: { fill: page, 'stroke-width': 2 },
  readout: { 'pointer-events': 'none' },
  card: { fill: page, 'fill-opacity': 0.92, stroke: border, rx: 3 },
  text: { fill: ink },
  swatch: {},
} as const;

export type Role = keyof typeof STYLES;
