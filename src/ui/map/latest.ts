import { messageOf } from '../format.js';

/** Has one question on its way at a time. Later ones replace each other while they wait. */
export class Latest<Question, Answer> {
  private waiting: { readonly question: Question } | null = null;
  private isAsking = false;

  /** `take` gets an answer or the reason for none, and must tell whether it is still wanted. */
  constructor(
    private readonly send: (question: Question) => Promise<Answer>,
    private readonly take: (question: Question, outcome: Answer | string) => void,
  ) {}

  ask(question: Question): void {
    this.waiting = { question };
    if (!this.isAsking) void this.run();
  }

  private async run(): Promise<void> {
    this.isAsking = true;
    try {
      while (this.waiting) {
        const { question } = this.waiting;
        this.waiting = null;
        this.take(question, await this.send(question).catch(messageOf));
      }
    } finally {
      this.isAsking = false;
    }
  }
}
