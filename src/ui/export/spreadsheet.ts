/** What a spreadsheet would take for a formula, a number or a date. */
const NOT_TEXT = /^\s*([=+\-@]|[\d.][\d\s.,:/%e+-]*$)/i;

/** One cell of delimited text, which a spreadsheet reads as text. */
export function spreadsheetText(given: string, delimiter: '\t' | ','): string {
  // Not every spreadsheet honours quotes around a pasted tab or line break.
  const line = given.replace(/[\p{Cc}\u2028\u2029]+/gu, ' ');
  const text = NOT_TEXT.test(line) ? `'${line}` : line;
  // In some locales a CSV is split at semicolons.
  const needsQuotes = (delimiter === ',' ? /[",;]/ : /"/).test(text);
  return needsQuotes ? `"${text.replaceAll('"', '""')}"` : text;
}
