// The one undo history, of whole immutable states.

interface Step<T> {
  /** Of the change that led to this state. */
  readonly name: string;
  readonly state: T;
}

const MOST_STEPS = 200;

export class History<T> {
  private readonly steps: Step<T>[];
  private at = 0;

  constructor(state: T) {
    this.steps = [{ name: '', state }];
  }

  get present(): T {
    return this.steps[this.at].state;
  }

  /** Null when there is nothing to undo. */
  get undoName(): string | null {
    return this.at > 0 ? this.steps[this.at].name : null;
  }

  get redoName(): string | null {
    return this.steps[this.at + 1]?.name ?? null;
  }

  push(name: string, state: T): void {
    this.steps.splice(this.at + 1, Infinity, { name, state });
    if (this.steps.length > MOST_STEPS) this.steps.shift();
    this.at = this.steps.length - 1;
  }

  /** Makes a change part of the last step. */
  amend(state: T): void {
    this.steps.splice(this.at, Infinity, { ...this.steps[this.at], state });
  }

  /** Changes the present state, and keeps the steps on both sides of it. */
  replace(state: T): void {
    this.steps[this.at] = { ...this.steps[this.at], state };
  }

  /** Forgets the last step. */
  drop(): void {
    if (this.at > 0) this.steps.splice(this.at--);
  }

  /** Returns whether there was a step that way. */
  move(direction: -1 | 1): boolean {
    if (!this.steps[this.at + direction]) return false;
    this.at += direction;
    return true;
  }
}
