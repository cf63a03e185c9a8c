// The state in which a head is being chosen, by arrows, by number or by a click.

import type { Choice } from "../protocol";
import { digit, type Press } from "./keys";

export interface Aiming {
  /** Names the head that is wanted, as in "The head of ‘cat’". */
  title: string;
  dependent: string;
  /** The IDs that can be chosen besides the root, from the left of the screen. */
  ids: string[];
  start: string;
  likely?: Promise<Choice[]>;
  /** Whether `0` needs no Enter. */
  takesRootAtOnce?: boolean;
  take: (head: string) => Promise<void> | void;
}

/** What there is to draw. */
export interface Sight {
  title: string;
  dependent: string;
  head: string;
  ids: string[];
  likely: Choice[];
}

export class Aim {
  private aiming: Aiming | undefined;
  private head = "0";
  private number = "";
  private likely: Choice[] = [];
  private loading: Promise<void> | undefined;

  constructor(private readonly onChange: () => void) {}

  get sight(): Sight | undefined {
    return this.aiming && { ...this.aiming, head: this.head, likely: this.likely };
  }

  start(aiming: Aiming): void {
    [this.aiming, this.likely] = [aiming, []];
    this.loading = aiming.likely?.then((likely) => {
      if (this.aiming !== aiming) return;
      [this.likely, this.loading] = [
        likely.filter(({ probability }) => (probability ?? 0) >= 0.01),
        undefined,
      ];
      this.onChange();
    });
    this.point(aiming.start);
  }

  point(head: string | undefined, number = ""): void {
    this.head = head ?? this.head;
    this.number = number;
    this.onChange();
  }

  cancel(): void {
    if (!this.aiming) return;
    this.aiming = undefined;
    this.onChange();
  }

  take(head = this.head): Promise<void> | void {
    const { aiming } = this;
    this.cancel();
    if (aiming && head !== aiming.dependent) return aiming.take(head);
  }

  press(press: Press): Promise<void> | void {
    if (!this.aiming) return;
    const { ids, dependent, takesRootAtOnce } = this.aiming;
    const typed = digit(press) ?? (press.key === "." ? "." : undefined);
    if (typed === "0" && !this.number && takesRootAtOnce) return this.take("0");
    if (typed !== undefined) return this.point(this.number + typed, this.number + typed);
    const from = ids.indexOf(ids.includes(this.head) ? this.head : dependent);
    const beside = (step: number): string | undefined =>
      ids[from + (ids[from + step] === dependent ? 2 : 1) * step];
    switch (press.key) {
      case "ArrowLeft":
        return this.point(beside(-1));
      case "ArrowRight":
        return this.point(beside(1));
      case "ArrowUp":
        return this.point("0");
      case "Backspace":
        return this.point(this.number.slice(0, -1) || this.aiming.start, this.number.slice(0, -1));
      case "Tab":
        return this.loading ? this.loading.then(() => this.cycle()) : this.cycle();
      case "Enter":
        return this.take();
      case "Escape":
        return this.cancel();
    }
  }

  /** Goes on to the next most likely head. */
  private cycle(): void {
    const heads = this.likely.map(({ value }) => value);
    this.point(heads[(heads.indexOf(this.head) + 1) % heads.length]);
  }
}
