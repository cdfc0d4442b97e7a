// A drawing as plain data, so that the page and an exported figure show the same thing.
import { STYLES, type Role } from './styles.js';

export type Attributes = Readonly<Record<string, string | number>>;

export interface Mark {
  readonly tag: string;
  readonly attributes: Attributes;
  /** A string is text, never markup. */
  readonly content: string | readonly Mark[];
}

export const SVG_NAMESPACE = 'http://www.w3.org/2000/svg';

/** The role gives the mark its class and its look. */
export function mark(
  tag: string,
  role: Role,
  attributes: Attributes = {},
  content: Mark['content'] = [],
): Mark {
  const look = { class: `pahlab-Viewer-${role}`, ...STYLES[role] };
  return { tag, attributes: { ...look, ...attributes }, content };
}

export function group(content: readonly Mark[], attributes: Attributes = {}): Mark {
  return { tag: 'g', attributes, content };
}

const shown = new WeakMap<Element, Mark>();

/** Makes an element's children match the marks, touching only what differs. */
export function patch(parent: Element, marks: readonly Mark[]): void {
  while (parent.children.length > marks.length) parent.lastElementChild!.remove();
  marks.forEach((next, i) => {
    let node = parent.children.item(i);
    let last = node && shown.get(node);
    if (last === next) return;
    if (!node || last?.tag !== next.tag) {
      const fresh = document.createElementNS(SVG_NAMESPACE, next.tag);
      if (node) node.replaceWith(fresh);
      else parent.append(fresh);
      [node, last] = [fresh, null];
    }
    for (const key in last?.attributes) if (!(key in next.attributes)) node.removeAttribute(key);
    for (const [key, value] of Object.entries(next.attributes)) {
      if (last?.attributes[key] !== value) node.setAttribute(key, String(value));
    }
    if (typeof next.content !== 'string') patch(node, next.content);
    else if (last?.content !== next.content) node.textContent = next.content;
    shown.set(node, next);
  });
}

/** What XML cannot hold at all becomes the replacement character. */
function escapeXml(text: string): string {
  return text
    .replace(/[\p{Cc}\p{Cs}\ufffe\uffff]/gu, '\ufffd')
    .replace(/[&<>"]/g, (character) => `&#${character.charCodeAt(0)};`);
}

export function toXml({ tag, attributes, content }: Mark): string {
  const pairs = Object.entries(attributes).map(([key, value]) => {
    return ` ${key}="${escapeXml(String(value))}"`;
  });
  const inner = typeof content === 'string' ? escapeXml(content) : content.map(toXml).join('');
  return `<${tag}${pairs.join('')}>${inner}</${tag}>`;
}
