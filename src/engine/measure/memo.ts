/** The last result under each label, kept while its inputs stay the same, as most do over refits. */
export class Memo {
  private readonly last = new Map<string, { inputs: readonly unknown[]; result: unknown }>();

  /** A label must always stand for the same computation, and its result must not be changed. */
  recall<T>(label: string, inputs: readonly unknown[], compute: () => T): T {
    const known = this.last.get(label);
    if (known?.inputs.every((input, i) => input === inputs[i])) return known.result as T;
    const result = compute();
    this.last.set(label, { inputs, result });
    return result;
  }
}
