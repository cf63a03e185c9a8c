// What stands around the drawing: the header, the sentence's text and translations, and the selected word's cells.

import type { Column, Tree, Word, WordId } from "../protocol";
import type { Action } from "./actions";
import type { Sight } from "./aim";
import { html, onClick, quoted } from "./dom";
import type { Host } from "./host";
import { alternatives, cellText, isMoved, sign, standing } from "./scene";
import type { Sentence } from "./sentence";

const COLUMNS: Column[] = ["FORM", "LEMMA", "UPOS", "XPOS", "HEAD", "DEPREL", "FEATS", "DEPS", "MISC"];

interface Buttons {
  /** Does what the key does. */
  press(key: string): void;
  select(id: WordId): void;
  takeRoot(): void;
  toggle(name: "details" | "fit"): void;
  save(): void;
}

function button(id: string, label: string, title: string, act: () => void): HTMLElement {
  return onClick(html("button", { id, title }, label), act);
}

export class Bars {
  private readonly title = html("bdi", { id: "title" });
  private readonly state = html("span", { id: "state" });
  private readonly advice = html("span", { id: "advice", role: "status" });
  private readonly buttons;
  readonly header: HTMLElement;
  readonly context = html("div", { id: "context" });
  readonly cells = html("footer", { id: "cells" });
  private readonly text = html("p", { id: "text" });
  private readonly comments = html("p", { id: "comments" });

  constructor(
    private readonly sentence: Sentence,
    private readonly actions: Action[],
    private readonly host: Host,
    private readonly on: Buttons,
  ) {
    const keyed = (id: string, label: string, key: string): HTMLElement => {
      const title = actions.find(({ keys }) => keys.includes(key))?.title ?? "Keys and marks";
      return button(id, label, `${title} (${key})`, () => on.press(key));
    };
    this.buttons = {
      root: button("root", "Root", "Make it the root (0)", () => on.takeRoot()),
      take: keyed("take", "Take it", "y"),
      ours: keyed("ours", "Take ours", "p"),
      theirs: keyed("theirs", "Take theirs", "o"),
      previous: keyed("previous", "‹", "["),
      next: keyed("next", "›", "]"),
      accept: keyed("accept", "Accept", "a"),
      details: button("details", "Details", "Show XPOS, features and every enhanced edge", () =>
        on.toggle("details"),
      ),
      fit: button("fit", "Fit", "Shrink the tree to fit the panel", () => on.toggle("fit")),
      export: button("export", "SVG", "Export the tree as SVG", () => on.save()),
      keys: keyed("keys", "?", "?"),
    };
    this.header = html("header", {}, this.title, this.state, this.advice, ...Object.values(this.buttons));
    this.context.append(this.text, this.comments);
  }

  show(sight: Sight | undefined): void {
    const { tree, word, isStale } = this.sentence;
    this.title.textContent = tree?.sentId ?? "";
    this.state.textContent = tree?.other?.conflict ? "conflict" : tree?.unreviewed ? "unreviewed" : "";
    const [advice, kind] = this.advise(sight);
    this.advice.title = advice.replace(/‘(?!\u2068)(.+?)’/gu, (_, form: string) => quoted(form));
    if (this.advice.textContent !== this.advice.title) this.advice.textContent = this.advice.title;
    this.advice.className = kind;
    for (const one of Object.values(this.buttons)) one.hidden = !word;
    this.buttons.root.hidden = !sight;
    this.buttons.take.hidden = !word || kind !== "doubt" || alternatives(word).length === 0;
    const isConflict = Boolean(tree?.other?.conflict);
    this.buttons.theirs.textContent = isConflict ? "Take theirs" : "Take gold";
    this.buttons.theirs.hidden = !word?.differences.length;
    this.buttons.ours.hidden = this.buttons.theirs.hidden || !isConflict;
    this.buttons.accept.hidden ||= isConflict;
    this.buttons.accept.classList.toggle("primary", Boolean(tree?.unreviewed));
    for (const name of ["details", "fit"] as const) {
      this.buttons[name].setAttribute("aria-pressed", String(this.host.prefers(name)));
    }
    this.showComments(tree);
    const columns = COLUMNS.filter((column) => tree?.columns.includes(column));
    this.cells.replaceChildren(...(word && !isStale ? columns.map((column) => this.cell(word, column)) : []));
  }

  private advise(sight: Sight | undefined): [text: string, kind: string] {
    const { tree, word, isStale, notice } = this.sentence;
    if (!tree) return ["Put the cursor in a sentence of a treebank, or of a text that is being parsed.", ""];
    if (isStale || !word) return ["A row of this sentence cannot be read yet.", ""];
    if (sight) {
      const head = this.sentence.wordAt(Number(sight.head));
      const name = sight.head === "0" ? "the root" : `${sight.head} ${head ? quoted(head.form) : ""}`;
      const chosen = sight.head === sight.dependent ? "" : ` ${name}.`;
      return [`${sight.title}:${chosen} Arrows or a number, then Enter; or click. Esc cancels.`, "asking"];
    }
    if (notice) return [notice.text, notice.isRefusal ? "refusal" : ""];
    const [[doubt], [difference]] = [word.doubts, word.differences];
    if (difference) return [difference.message, "other"];
    if (tree.other?.conflict) return [`${tree.other.summary}. O takes theirs, and P ours.`, "other"];
    return doubt ? [doubt.message, "doubt"] : ["Drag a word onto its head, or press ? for the keys.", ""];
  }

  private showComments(tree: Tree | null): void {
    const comment = (key: string, text: string): HTMLElement =>
      html("span", { class: "comment" }, html("span", { class: "key" }, key), html("bdi", {}, text));
    const note = tree?.note ? [onClick(comment("note", tree.note), () => this.on.press("c"))] : [];
    this.comments.replaceChildren(
      ...(tree?.translations ?? []).map(({ key, text }) => comment(key, text)),
      ...note,
      ...(tree?.other?.lines ?? []).map(({ side, text }) => comment(`only ${side}`, text)),
    );
  }

  /** The whole sentence, for when the drawing shows only a part of it. */
  showText(isWanted: boolean): void {
    const { tree, word } = this.sentence;
    const words = (isWanted ? (tree?.words ?? []) : []).map(({ id, form }) =>
      onClick(html("span", id === word?.id ? { class: "current" } : {}, form), () => this.on.select(id)),
    );
    this.text.dir = tree?.rightToLeft ? "rtl" : "ltr";
    this.text.replaceChildren(...words.flatMap((one) => [one, " "]));
    this.text.querySelector(".current")?.scrollIntoView({ block: "nearest" });
  }

  private cell(word: Word, column: Column): HTMLElement {
    const action = this.actions.find((one) => one.column === column);
    const key = action?.keys[0] ?? "";
    const head = column === "HEAD" ? this.sentence.wordAt(word.head)?.form : undefined;
    const text = `${cellText(word, column) ?? "_"}${head ? ` \u2068${head}\u2069` : ""}`;
    const style = standing(word, column);
    const moved = isMoved(this.sentence.moved, word, column) ? " moved" : "";
    const cell = html(
      "button",
      { "data-column": column, title: `${action?.title ?? column} (${key}): ${text}` },
      html("span", { class: "key" }, column),
      html("span", { class: `value ${style}${moved}` }, text + sign(style)),
    );
    return onClick(cell, () => this.on.press(key));
  }
}
