// Builds elements, and updates them only where they differ, so that a redraw lays out little.

/** Null removes an attribute. */
export type Attributes = Readonly<Record<string, string | number | boolean | null>>;

export function setAttributes(node: Element, attributes: Attributes): void {
  for (const [name, value] of Object.entries(attributes)) {
    if (value === null) node.removeAttribute(name);
    else if (node.getAttribute(name) !== String(value)) node.setAttribute(name, String(value));
  }
}

export function setText(node: Node, text: string): void {
  if (node.textContent !== text) node.textContent = text;
}

/** Roughly: the application's status bar covers the window's last pixels. */
export function screenBottom(): number {
  return window.innerHeight - 32;
}

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  attributes: Attributes = {},
  ...children: (Node | string)[]
): HTMLElementTagNameMap[Tag] {
  const node = document.createElement(tag);
  setAttributes(node, attributes);
  node.append(...children);
  return node;
}

export function button(
  text: string,
  run: () => void,
  attributes: Attributes = {},
): HTMLButtonElement {
  const node = element('button', { type: 'button', class: 'pahlab-Button', ...attributes }, text);
  node.addEventListener('click', run);
  return node;
}

export function textInput(attributes: Attributes = {}): HTMLInputElement {
  const plain = { class: 'pahlab-Input', autocomplete: 'off', spellcheck: false };
  return element('input', { ...plain, ...attributes });
}

/** `labels` maps each value to its text. */
export function choice(
  labels: Readonly<Record<string, string>>,
  attributes: Attributes = {},
): HTMLSelectElement {
  const options = Object.entries(labels).map(([value, text]) => new Option(text, value));
  return element('select', { class: 'pahlab-Select', ...attributes }, ...options);
}
