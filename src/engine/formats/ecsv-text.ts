// Numbers and text as ECSV and its YAML header spell them.

/** The shortest digits that give the value back, with the point that YAML 1.1 needs in a float. */
export function cellNumber(value: number): string {
  if (!Number.isFinite(value)) return Number.isNaN(value) ? 'nan' : value > 0 ? 'inf' : '-inf';
  const digits = Object.is(value, -0) ? '-0' : String(value);
  return digits.includes('.') ? digits : digits.replace(/e|$/, '.0$&');
}

export function yamlNumber(value: number): string {
  return cellNumber(value).replace(/nan|inf/, '.$&');
}

const hex = (character: string, digits: number): string =>
  (character.codePointAt(0) ?? 0).toString(16).padStart(digits, '0');

/** Quoted and in ASCII, so that it is a string on one line to every YAML reader. */
export function yamlText(text: string): string {
  return JSON.stringify(text).replace(/[^ -~]/gu, (character) =>
    character.length > 1 ? `\\U${hex(character, 8)}` : `\\u${hex(character, 4)}`,
  );
}

export const yamlTexts = (texts: readonly string[]): string =>
  `[${texts.map(yamlText).join(', ')}]`;

/**
 * Astropy trims cells, splits them at line breaks and drops lines that start with '#'. Such text is
 * written as a JSON string, as is text that could be mistaken for one.
 */
export const FRAGILE = /^[\s#"]|\s$|[\p{Cc}\p{Cs}\u2028\u2029]/u;

export function escapeText(text: string): string {
  return JSON.stringify(text).replace(/[\p{Cc}\u2028\u2029]/gu, (c) => `\\u${hex(c, 4)}`);
}

export function quoteCell(cell: string): string {
  return /^$|[\s"]/.test(cell) ? `"${cell.replace(/"/g, '""')}"` : cell;
}

/** `header` is the YAML between the opening lines and the schema. Names and rows are quoted already. */
export function ecsvFile(
  header: readonly string[],
  names: readonly string[],
  rows: readonly string[],
): string {
  const comments = ['%ECSV 1.0', '---', ...header, 'schema: astropy-2.0'].map(
    (line) => `# ${line}`,
  );
  return [...comments, names.join(' '), ...rows, ''].join('\n');
}
