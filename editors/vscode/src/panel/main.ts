// The tree panel: shows what the extension sends, and reports clicks.

import type { Tree } from "../protocol";
import type { FromPanel, ToPanel } from "./messages";
import { draw, type Palette, quoted } from "./draw";

declare function acquireVsCodeApi(): { postMessage(message: FromPanel): void };
const extension = acquireVsCodeApi();

const PAPER: Palette = {
  background: "#ffffff",
  ink: "#000000",
  faint: "#616161",
  arc: "#333333",
  doubt: "#b35900",
  alternative: "#005fb8",
  font: "Helvetica, Arial, sans-serif",
};

function screenPalette(): Palette {
  return {
    background: "var(--background)",
    ink: "var(--ink)",
    faint: "var(--faint)",
    arc: "var(--arc)",
    doubt: "var(--doubt)",
    alternative: "var(--alternative)",
    font: getComputedStyle(document.body).fontFamily,
  };
}

function part(id: string): HTMLElement {
  const element = document.getElementById(id);
  if (!element) throw new Error(`the panel has no ${id}`);
  return element;
}

const SCROLL_BAR = 10;

const canvas = part("tree");
let tree: Tree | null = null;
/** The word that waits for its new head. */
let chosen: number | null = null;
/** Whether a row is half typed, so that the drawing is of the sentence as it was. */
let isStale = false;

function isSameSentence(a: Tree | null, b: Tree | null): boolean {
  return a?.uri === b?.uri && a?.range.start.line === b?.range.start.line;
}

function show(next: Tree | null): void {
  const isSame = isSameSentence(tree, next);
  if (!isSame || tree?.version !== next?.version) chosen = null;
  isStale = isSame && next?.words.length === 0 && Boolean(tree?.words.length);
  if (!isStale) {
    const picture = (of: Tree | null): string => JSON.stringify([of?.words, of?.tokens, of?.rightToLeft]);
    const hasMoved = !isSame || tree?.cursor !== next?.cursor;
    // Redrawing would take the element from under a click, or from under the keyboard's focus.
    const hasChanged = picture(tree) !== picture(next);
    tree = next;
    if (hasChanged) redraw();
    // A word that was just clicked is in view, and must not slip away before the second click.
    if (hasMoved && chosen === null) scrollToCursor();
  }
  mark();
}

function redraw(): void {
  canvas.replaceChildren(
    ...(tree?.words.length ? [draw(tree, screenPalette(), canvas.offsetHeight - SCROLL_BAR)] : []),
  );
  canvas.classList.toggle("right-to-left", Boolean(tree?.rightToLeft));
  // Of a tall tree, the words and the alternatives under them matter more than the highest arcs.
  canvas.scrollTop = canvas.scrollHeight;
  const words = canvas.querySelector(".word")?.getBoundingClientRect().top ?? Infinity;
  canvas.scrollBy(0, Math.min(0, words - canvas.offsetTop - canvas.clientHeight / 2));
}

function scrollToCursor(): void {
  const word = canvas.querySelector(`[data-word="${tree?.cursor ?? 1}"]`)?.getBoundingClientRect();
  const width = canvas.clientWidth;
  if (word && (word.left < width / 8 || word.right > (7 * width) / 8))
    canvas.scrollBy((word.left + word.right - width) / 2, 0);
}

function advice(): string {
  if (!tree) return "Put the cursor in a sentence of a treebank, or of a text that is being parsed.";
  if (isStale || tree.words.length === 0) return "A row of this sentence cannot be read yet.";
  const word = tree.words.find(({ id }) => id === chosen);
  return word
    ? `Now click the head of ${quoted(word.form)}. Esc cancels.`
    : "Click a word, then its new head.";
}

/** Shows the cursor and the chosen word. */
function mark(): void {
  const current = chosen ?? tree?.cursor;
  for (const element of canvas.querySelectorAll<SVGElement>("[data-word], [data-dependent]")) {
    const word = Number(element.dataset.word ?? element.dataset.dependent);
    element.classList.toggle("current", word === current);
    element.classList.toggle("chosen", word === chosen);
  }
  canvas.classList.toggle("stale", isStale);
  part("title").textContent = [tree?.sentId, tree?.unreviewed && "unreviewed"].filter(Boolean).join(" · ");
  const doubt =
    chosen === null && !isStale ? tree?.words.find(({ id }) => id === current)?.doubts[0] : undefined;
  part("advice").textContent =
    doubt?.message.replace(/‘(.+?)’/gu, (_, form: string) => quoted(form)) ?? advice();
  part("advice").classList.toggle("doubt", Boolean(doubt));
  part("root").hidden = chosen === null;
  part("fit").hidden = part("export").hidden = !tree?.words.length;
}

function reattach(word: number, head: number, deprel: string | null): void {
  if (!tree) return;
  const target = { uri: tree.uri, version: tree.version, position: tree.range.start, word };
  extension.postMessage({ type: "reattach", target, head, deprel });
  chosen = null;
}

function press(target: EventTarget | null): void {
  if (!tree || isStale || !(target instanceof Element)) return;
  const offer = target.closest<SVGElement>(".alternative, .proposed")?.dataset;
  const word = tree.words.find(({ id }) => id === Number(target.closest<SVGElement>(".word")?.dataset.word));
  if (offer) {
    reattach(Number(offer.dependent), Number(offer.head), offer.deprel || null);
  } else if (!word || word.id === chosen) {
    chosen = null;
  } else if (chosen === null) {
    chosen = word.id;
    extension.postMessage({ type: "reveal", uri: tree.uri, range: word.range });
  } else {
    reattach(chosen, word.id, null);
  }
  mark();
}

function save(): void {
  if (!tree?.words.length) return;
  const svg = draw(tree, PAPER);
  for (const tip of svg.querySelectorAll("title")) tip.remove();
  extension.postMessage({ type: "save", svg: `${new XMLSerializer().serializeToString(svg)}\n` });
}

canvas.addEventListener("click", (event) => press(event.target));
canvas.addEventListener("keydown", (event) => {
  if (event.key === "Enter") press(event.target);
});
document.addEventListener("keydown", (event) => {
  if (event.key !== "Escape") return;
  chosen = null;
  mark();
});
part("root").addEventListener("click", () => {
  if (chosen !== null) reattach(chosen, 0, null);
  mark();
});
part("fit").addEventListener("click", () =>
  part("fit").setAttribute("aria-pressed", String(canvas.classList.toggle("fit"))),
);
part("export").addEventListener("click", save);
window.addEventListener("message", ({ data }: MessageEvent<ToPanel>) =>
  data.type === "tree" ? show(data.tree) : save(),
);
window.addEventListener("resize", () => {
  redraw();
  scrollToCursor();
  mark();
});
mark();
extension.postMessage({ type: "ready" });
