// The scrolling area that holds the drawing, and the marks on top of it.

import type { Tree } from "../protocol";
import type { Sight } from "./aim";
import { html, percent, svg } from "./dom";
import { draw } from "./draw";
import { screenPalette } from "./palette";
import type { Scene } from "./scene";

const SCROLL_BAR = 10;
const PICKER_ROOM = 340;

export class Canvas {
  readonly element = html("main", { id: "tree", tabindex: 0, role: "listbox", "aria-label": "Tree" });
  private readonly marks = svg("g", { class: "marks" });
  /** What is drawn. Drawing it again would take the element from under a click. */
  private picture = "";
  /** The word that was last brought into view. */
  private followed = "";
  private isHeld = false;

  get overflows(): boolean {
    return Number(this.element.querySelector("svg")?.getAttribute("width")) > this.element.clientWidth;
  }

  show(tree: Tree | null, scene: Scene | undefined, fits: boolean): void {
    const { element } = this;
    const room = element.offsetHeight - SCROLL_BAR;
    const picture = JSON.stringify([scene, tree?.tokens, tree?.rightToLeft, fits, room, element.offsetWidth]);
    if (picture === this.picture) return;
    [this.picture, this.followed] = [picture, ""];
    const drawing = tree && scene?.stacks.length ? draw(tree, scene, screenPalette(), room) : undefined;
    drawing?.append(this.marks);
    element.replaceChildren(...(drawing ? [drawing] : []));
    element.classList.toggle("right-to-left", Boolean(tree?.rightToLeft));
    element.classList.toggle("fit", fits);
    if (Number(drawing?.getAttribute("height")) > room) element.scrollTop = element.scrollHeight;
  }

  private boxOf(id: string): SVGRectElement | null {
    return this.element.querySelector(`[data-word="${CSS.escape(id)}"] .box`);
  }

  /** Where a word is on the screen. */
  box(id: string): DOMRect | undefined {
    return this.boxOf(id)?.getBoundingClientRect();
  }

  /** What a picker should leave uncovered: the whole drawing if there is room beside it, or else the word. */
  keptClear(id: string): DOMRect | undefined {
    const drawing = this.element.querySelector("svg")?.getBoundingClientRect();
    return drawing && this.element.clientWidth - drawing.width >= PICKER_ROOM ? drawing : this.box(id);
  }

  /** While the mouse is down, the words must not slip from under it. */
  hold(isHeld: boolean): void {
    this.isHeld = isHeld;
  }

  mark(selected: string, sight: Sight | undefined): void {
    for (const part of this.element.querySelectorAll<SVGElement>("[data-word], [data-dependent]")) {
      const { word, dependent } = part.dataset;
      part.classList.toggle("current", (word ?? dependent) === selected);
      if (word) part.classList.toggle("aimed", word === sight?.head);
      if (word) part.setAttribute("aria-selected", String(word === selected));
    }
    this.element.classList.toggle("aiming", Boolean(sight));
    const active = sight && this.boxOf(sight.head) ? sight.head : selected;
    this.element.setAttribute("aria-activedescendant", `word-${active}`);
    this.marks.replaceChildren(...(sight ? [...this.arrow(sight), ...this.numbers(sight)] : []));
    if (active !== this.followed && !this.isHeld) this.scrollTo(active);
    this.followed = active;
  }

  /** The middle of a word's top edge, in the drawing. */
  private top(id: string): { x: number; y: number } | undefined {
    const box = this.boxOf(id);
    return box ? { x: box.x.baseVal.value + box.width.baseVal.value / 2, y: box.y.baseVal.value } : undefined;
  }

  /** The arc that would be made. */
  private arrow({ head, dependent }: Sight): SVGElement[] {
    const [from, to] = [this.top(head), this.top(dependent)];
    if (!to || head === dependent || (!from && head !== "0")) return [];
    const y = to.y - 15;
    const peak = from ? y - Math.min(y, 20 + Math.abs(from.x - to.x) / 6) : 0;
    const start = from ? `M${from.x} ${y}C${from.x} ${peak} ${to.x} ${peak} ` : `M${to.x} 0L`;
    return [svg("path", { class: "arrow", d: `${start}${to.x} ${y}m-4 -7l4 7l4 -7` })];
  }

  private numbers({ ids, likely }: Sight): SVGElement[] {
    return ids.flatMap((id) => {
      const at = this.top(id);
      const probability = likely.find(({ value }) => value === id)?.probability;
      const share = probability ? [svg("tspan", { class: "likely", dx: 4 }, percent(probability))] : [];
      return at ? [svg("text", { class: "number", x: at.x, y: at.y - 3 }, id, ...share)] : [];
    });
  }

  /** Brings the word into view, and its relation too if there is room for both. */
  private scrollTo(id: string): void {
    const { element } = this;
    const word = this.box(id);
    if (!word) return;
    const { clientWidth: width, clientHeight: height } = element;
    const margin = width / 6;
    if (word.left < margin || word.right > width - margin)
      element.scrollBy((word.left + word.right - width) / 2, 0);
    const parts = element.querySelectorAll(`.label[data-dependent="${CSS.escape(id)}"]`);
    const boxes = [word, ...[...parts].map((part) => part.getBoundingClientRect())];
    const top = element.getBoundingClientRect().top;
    const highest = Math.min(...boxes.map((box) => box.top)) - top - 2;
    const lowest = Math.max(...boxes.map((box) => box.bottom)) - top - height + 2;
    const wanted = Math.min(highest, Math.max(0, lowest));
    element.scrollBy(0, Math.min(word.top - top, Math.max(wanted, word.bottom - top - height)));
  }
}
