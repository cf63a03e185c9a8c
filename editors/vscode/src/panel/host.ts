// The panel's line to the extension.

import type { Choice, Command, Target } from "../protocol";
import type { ChoicesParams, FromPanel, Outcome, ToPanel } from "./messages";

/** How the user likes the panel. VS Code keeps it over a reload. */
export interface Preferences {
  details?: boolean;
  fit?: boolean;
  dragsFromHead?: boolean;
}

declare function acquireVsCodeApi(): {
  postMessage(message: FromPanel): void;
  getState(): Preferences | undefined;
  setState(state: Preferences): void;
};

export class Host {
  private readonly api = acquireVsCodeApi();
  private readonly outcomes = new Map<number, (answer: Outcome) => void>();
  private readonly lists = new Map<number, (answer: Choice[]) => void>();
  private lastId = 0;

  /** `receive` gets the messages that answer no request. */
  listen(receive: (message: Exclude<ToPanel, { id: number }>) => void): void {
    window.addEventListener("message", ({ data }: MessageEvent<ToPanel>) => {
      if (data.type === "outcome") this.outcomes.get(data.id)?.(data.answer);
      else if (data.type === "choices") this.lists.get(data.id)?.(data.answer);
      else receive(data);
    });
    this.send({ type: "ready", height: innerHeight });
  }

  send(message: FromPanel): void {
    this.api.postMessage(message);
  }

  run(command: Command, target: Target): Promise<Outcome> {
    return this.ask(this.outcomes, (id) => ({ type: "run", id, command, target }));
  }

  choices(params: ChoicesParams): Promise<Choice[]> {
    return this.ask(this.lists, (id) => ({ type: "choices", id, params }));
  }

  private ask<Answer>(
    waiting: Map<number, (answer: Answer) => void>,
    request: (id: number) => FromPanel,
  ): Promise<Answer> {
    const id = ++this.lastId;
    this.send(request(id));
    return new Promise<Answer>((resolve) => waiting.set(id, resolve)).finally(() => waiting.delete(id));
  }

  prefers(name: keyof Preferences): boolean {
    return this.api.getState()?.[name] ?? false;
  }

  toggle(name: keyof Preferences): void {
    this.api.setState({ ...this.api.getState(), [name]: !this.prefers(name) });
  }
}
