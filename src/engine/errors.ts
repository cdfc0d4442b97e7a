/** What an error is about. Python maps each topic to an exception class, and tries
 * astropy's readers after `format`, which is a file that none of ours knows.
 */
export type ErrorTopic =
  'pack' | 'table' | 'unit' | 'instrument' | 'spectrum' | 'file' | 'format' | 'option';

/** A fault in the user's input. The message is one line that names the place and the remedy. */
export class PahlabError extends Error {
  override readonly name = 'PahlabError';

  constructor(
    readonly topic: ErrorTopic,
    message: string,
  ) {
    super(message.replace(/\s*[\r\n]+\s*/g, ' '));
  }
}

const LONGEST_QUOTE = 60;

/** A user's value as it appears in a message. */
export function quote(value: unknown): string {
  const text = typeof value === 'object' && value !== null ? JSON.stringify(value) : String(value);
  const short = text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text;
  return typeof value === 'string' ? `'${short}'` : short;
}

function editDistance(a: string, b: string): number {
  let row = Array.from({ length: b.length + 1 }, (_, j) => j);
  for (let i = 1; i <= a.length; i++) {
    const next = [i];
    for (let j = 1; j <= b.length; j++) {
      next[j] = Math.min(row[j] + 1, next[j - 1] + 1, row[j - 1] + (a[i - 1] === b[j - 1] ? 0 : 1));
    }
    row = next;
  }
  return row[b.length];
}

/** The choice that `word` is most likely a misspelling of, if any is close. */
export function nearest(word: string, choices: readonly string[]): string | undefined {
  const typed = word.slice(0, LONGEST_QUOTE).toLowerCase();
  // A band's complex is meant, rather than a band whose wavelength is one digit off.
  const complex = choices.find((choice) => choice.toLowerCase() === `${typed}_cmp`);
  if (complex) return complex;
  const single = choices.find((choice) => `${choice.toLowerCase()}_cmp` === typed);
  if (single) return single;
  let best: string | undefined;
  let limit = Math.max(2, typed.length / 3);
  for (const choice of choices) {
    const distance = editDistance(typed, choice.toLowerCase());
    if (distance <= limit && distance < typed.length) [best, limit] = [choice, distance - 1];
  }
  return best;
}

const LONGEST_LIST = 12;

/** The remedy for a name that is not among `choices`. */
export function suggest(word: string, choices: readonly string[]): string {
  const near = nearest(word, choices);
  if (near !== undefined) return `did you mean ${quote(near)}?`;
  const more = choices.length > LONGEST_LIST ? ', …' : '';
  return `use one of ${choices.slice(0, LONGEST_LIST).join(', ')}${more}`;
}
