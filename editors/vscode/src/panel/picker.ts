// A box to type in, with a ranked list under it that narrows as you type.

import { html, onClick, percent } from "./dom";
import { type Press, typed } from "./keys";
import type { Queue } from "./queue";
import { matching, type Row } from "./ranking";

export interface Question {
  title: string;
  rows?: Row[] | Promise<Row[]>;
  /** Makes the box one for free text, which starts as this and comes before the rows. */
  text?: string;
  /** The rows for a text that no row has as its label. */
  unlisted?: (text: string) => Row[];
  take: (value: string) => Promise<void> | void;
}

const WIDTH = 440;
const STEPS: Record<string, number | undefined> = { ArrowDown: 1, ArrowUp: -1, PageDown: 8, PageUp: -8 };

export class Picker {
  private readonly title = html("label", { for: "answer" });
  private readonly input = html("input", {
    id: "answer",
    dir: "auto",
    role: "combobox",
    spellcheck: "false",
    autocomplete: "off",
    "aria-controls": "rows",
    "aria-expanded": "true",
  });
  private readonly list = html("ul", { id: "rows", role: "listbox" });
  readonly element = html("div", { id: "picker", hidden: "" }, this.title, this.input, this.list);
  private question: Question | undefined;
  /** Settles once the question's rows are here. */
  private loading: Promise<void> | undefined;
  private all: Row[] = [];
  private rows: Row[] = [];
  private index = 0;

  constructor(
    private readonly queue: Queue,
    /** The box that must stay in sight. */
    private readonly anchor: () => DOMRect | undefined,
    private readonly onClose: () => void,
  ) {
    this.input.addEventListener("input", () => this.filter());
  }

  get isOpen(): boolean {
    return this.question !== undefined;
  }

  open(question: Question): void {
    const { title, rows = [], text = "" } = question;
    this.question = question;
    this.title.textContent = title;
    this.input.value = text;
    this.all = Array.isArray(rows) ? rows : [];
    this.loading = Array.isArray(rows) ? undefined : rows.then((all) => this.load(question, all));
    this.element.hidden = false;
    this.place();
    this.filter();
    this.input.focus();
    this.input.select();
  }

  private load(question: Question, all: Row[]): void {
    if (this.question !== question) return;
    [this.all, this.loading] = [all, undefined];
    this.filter();
  }

  close(): void {
    if (!this.question) return;
    this.question = undefined;
    this.element.hidden = true;
    this.onClose();
  }

  private place(): void {
    const { left = 0, right = 0 } = this.anchor() ?? {};
    const [after, before] = [innerWidth - right, left];
    const width = Math.min(WIDTH, innerWidth - 16, Math.max(260, after - 24, before - 24));
    const x = after >= width + 24 || after >= before ? right + 16 : left - 16 - width;
    this.element.style.width = `${width}px`;
    this.element.style.left = `${Math.max(8, Math.min(x, innerWidth - width - 8))}px`;
  }

  private filter(): void {
    if (!this.question) return;
    const { text: initial, unlisted } = this.question;
    const text = this.input.value.trim();
    const found = matching(this.all, text === initial ? "" : text);
    const isExact = ({ label }: Row): boolean => label === text;
    const own = found.some(isExact) ? [] : (unlisted?.(text) ?? []);
    this.rows =
      initial === undefined
        ? [...found, ...own]
        : [...own, ...found.filter(isExact), ...found.filter((row) => !isExact(row))];
    this.list.replaceChildren(...this.rows.map((row, index) => this.drawRow(row, index)));
    this.highlight(0);
  }

  private drawRow(row: Row, index: number): HTMLElement {
    const { label, meaning, probability, current, key } = row;
    const share = html(
      "span",
      { class: "share" },
      typeof probability === "number" ? percent(probability) : "",
    );
    share.style.setProperty("--share", `${100 * (probability ?? 0)}%`);
    const item = html(
      "li",
      { id: `row-${index}`, role: "option", title: [label, meaning].filter(Boolean).join("\n") },
      html("span", { class: "tick" }, current ? "✓" : ""),
      html("bdi", { class: "name" }, label),
      html("span", { class: "meaning" }, meaning ?? ""),
      key ? html("kbd", {}, key) : share,
    );
    return onClick(item, () => this.queue.push(() => this.take(row)));
  }

  private highlight(index: number): void {
    this.list.children[this.index]?.removeAttribute("aria-selected");
    this.index = index;
    this.list.children[index]?.setAttribute("aria-selected", "true");
    this.list.children[index]?.scrollIntoView({ block: "nearest" });
    this.input.setAttribute("aria-activedescendant", `row-${index}`);
  }

  private take(row: Row | undefined): Promise<void> | void {
    const { question } = this;
    if (!question || !row) return;
    this.close();
    return question.take(row.value);
  }

  /** Whether the key is the list's. The box itself deals with the others, unless they had to wait. */
  wants({ key }: Press): boolean {
    return key in STEPS || ["Enter", "Escape", "Tab"].includes(key);
  }

  press(press: Press): Promise<void> | void {
    const { key } = press;
    const [step, count] = [STEPS[key], this.rows.length];
    if (key === "Escape") this.close();
    else if (!this.wants(press)) this.replay(press);
    else if (this.loading) return this.loading.then(() => this.press(press));
    else if (key === "Enter") return this.take(this.rows[this.index]);
    else if (step === undefined) this.write(this.rows[this.index]?.value ?? "", 0, this.input.value.length);
    else if (Math.abs(step) === 1) this.highlight((this.index + step + count) % Math.max(1, count));
    else this.highlight(Math.max(0, Math.min(this.index + step, count - 1)));
  }

  /** Does to the box what a key would have done, had the box been there. */
  private replay(press: Press): void {
    const { value, selectionStart, selectionEnd } = this.input;
    const [start, end] = [selectionStart ?? 0, selectionEnd ?? 0];
    const earlier = start < end ? start : value.slice(0, start).replace(/.$/u, "").length;
    const later = start < end ? end : value.length - value.slice(end).replace(/^./u, "").length;
    const carets: Record<string, number> = {
      Home: 0,
      End: value.length,
      ArrowLeft: earlier,
      ArrowRight: later,
    };
    const [caret, text] = [carets[press.key], typed(press)];
    if (text !== undefined) this.write(text, start, end);
    else if (press.key === "Backspace") this.write("", earlier, end);
    else if (press.key === "Delete") this.write("", start, later);
    else if (caret !== undefined) this.input.setSelectionRange(caret, caret);
  }

  private write(text: string, start: number, end: number): void {
    this.input.setRangeText(text, start, end, "end");
    this.filter();
  }
}
