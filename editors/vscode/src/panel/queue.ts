// Keys and clicks take effect in order, each on the tree that the one before it left.

/** A step that has to wait for the server returns a promise. */
export type Step = () => Promise<void> | void;

export class Queue {
  private steps: Step[] = [];
  private isWaiting = false;

  get isBusy(): boolean {
    return this.isWaiting;
  }

  /** Runs the step at once if nothing is before it. */
  push(step: Step): void {
    this.steps.push(step);
    this.drain();
  }

  clear(): void {
    this.steps = [];
  }

  private drain(): void {
    while (!this.isWaiting) {
      const step = this.steps.shift();
      if (!step) break;
      const waiting = step();
      if (!waiting) continue;
      this.isWaiting = true;
      void waiting.finally(() => {
        this.isWaiting = false;
        this.drain();
      });
    }
    document.body.setAttribute("aria-busy", String(this.isWaiting));
  }
}
