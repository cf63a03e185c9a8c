// Draws a tree as SVG. All text goes in as text nodes, so a word can never become markup.

import type { Tree, Word } from "../protocol";
import { type Arc, layOut, type Placed } from "./layout";

/** Colours are attributes, so that an exported file needs no style sheet. */
export interface Palette {
  background: string;
  ink: string;
  faint: string;
  arc: string;
  doubt: string;
  alternative: string;
  font: string;
}

interface Line extends Arc {
  label: string;
  deprel: string | null;
  kind: "annotated" | "doubted" | "proposed" | "alternative";
  tip: string;
}

const FORM = 15;
const SMALL = 11.5;
/** The least and the most room between two levels of arcs. */
const STEP = [15, 24] as const;
const WORD_HEIGHT = 40;
const TOKEN_HEIGHT = 20;
const MARGIN = 10;

function element<Name extends keyof SVGElementTagNameMap>(
  name: Name,
  attributes: Record<string, string | number>,
  ...children: (Node | string)[]
): SVGElementTagNameMap[Name] {
  const node = document.createElementNS("http://www.w3.org/2000/svg", name);
  for (const [key, value] of Object.entries(attributes)) {
    node.setAttribute(key, String(typeof value === "number" ? Math.round(value * 10) / 10 : value));
  }
  // XML cannot hold control characters.
  node.append(
    ...children.map((child) =>
      typeof child === "string" ? child.replace(/[^\P{Cc}\n]/gu, "\ufffd") : child,
    ),
  );
  return node;
}

const ruler = document.createElement("canvas").getContext("2d");

function measure(text: string, size: number, font: string): number {
  if (!ruler) return text.length * size;
  ruler.font = `${size}px ${font}`;
  return ruler.measureText(text).width;
}

/** Keeps a right-to-left word from reordering the sentence that quotes it. */
export function quoted(form: string): string {
  return `‘\u2068${form}\u2069’`;
}

function doubtsTag(word: Word): boolean {
  return word.doubts.some(({ code }) => code.endsWith("upos"));
}

/** The sentence's own arcs, and the alternatives to the doubted ones. */
function lines({ words }: Tree, font: string): [Line[], Line[]] {
  const line = (
    word: Word,
    head: number | null,
    deprel: string | null,
    kind: Line["kind"],
    tip: string,
  ): Line[] => {
    if (head === null || head > words.length) return [];
    const label = deprel ?? "_";
    return [{ head, dependent: word.id, deprel, label, labelWidth: measure(label, SMALL, font), kind, tip }];
  };
  const own = words.flatMap((word) => {
    const doubts = word.doubts.filter(({ code }) => !code.endsWith("upos")).map(({ message }) => message);
    if (doubts.length > 0) return line(word, word.head, word.deprel, "doubted", doubts.join("\n"));
    const isProposed = word.proposed.some((column) => column !== "upos");
    return line(
      word,
      word.head,
      word.deprel,
      isProposed ? "proposed" : "annotated",
      isProposed ? "The model's proposal. Click to accept it." : "",
    );
  });
  const alternatives = words.flatMap((word) => {
    const all = word.doubts.flatMap(({ code, head, deprel, message }) =>
      line(
        word,
        head ?? (code.endsWith("deprel") && deprel ? word.head : null),
        deprel,
        "alternative",
        `${message}\nClick to take this arc.`,
      ),
    );
    const differs = all.filter(
      ({ head, deprel }) => head !== word.head || (deprel ?? word.deprel) !== word.deprel,
    );
    return differs.filter((arc, index) => differs.findIndex(({ head }) => head === arc.head) === index);
  });
  return [own, alternatives];
}

/** `base` is the edge of the words, and `step` leads from one level to the next: up above them, down below. */
function drawArc(
  arc: Line & Placed,
  base: number,
  step: number,
  x: (x: number) => number,
  palette: Palette,
): [SVGElement, SVGElement] {
  const direction = Math.sign(step);
  const [from, to, y] = [x(arc.headX), x(arc.dependentX), base + arc.level * step + 2 * direction];
  const radius = Math.min(7, Math.abs(to - from) / 2);
  const [turn, bend, tip] = [Math.sign(to - from) * radius, y - direction * radius, base + direction * 6];
  const d =
    arc.head === 0
      ? `M${to} ${y}V${tip}`
      : `M${from} ${base}V${bend}Q${from} ${y} ${from + turn} ${y}H${to - turn}Q${to} ${y} ${to} ${bend}V${tip}`;
  const colour = {
    annotated: palette.arc,
    doubted: palette.doubt,
    proposed: palette.faint,
    alternative: palette.alternative,
  }[arc.kind];
  const dashes = { annotated: "none", doubted: "none", proposed: "1.5 2.5", alternative: "5 3" }[arc.kind];
  const isOffer = arc.kind === "alternative" || arc.kind === "proposed";
  const data = { "data-dependent": arc.dependent, "data-head": arc.head, "data-deprel": arc.deprel ?? "" };
  const tips = (): SVGElement[] => (arc.tip ? [element("title", {}, arc.tip)] : []);
  const stroke = element(
    "g",
    { class: `arc ${arc.kind}`, ...data },
    ...tips(),
    element("path", { d, fill: "none", stroke: palette.background, "stroke-width": 9, "stroke-opacity": 0 }),
    element("path", {
      class: "line",
      d,
      fill: "none",
      stroke: colour,
      "stroke-width": arc.kind === "doubted" ? 2.2 : 1.2,
      "stroke-dasharray": dashes,
    }),
    element("path", { d: `M${to} ${base}l-3.5 ${direction * 7}h7z`, fill: colour }),
  );
  const middle = (from + to) / 2;
  const style = {
    fill: arc.kind === "annotated" ? palette.ink : colour,
    "font-style": arc.kind === "proposed" ? "italic" : "normal",
  };
  const label = element(
    "g",
    { class: `label ${arc.kind}`, ...data, ...(isOffer ? { role: "button", tabindex: 0 } : {}) },
    ...tips(),
    element("rect", {
      x: middle - arc.labelWidth / 2 - 3,
      y: y - 7,
      width: arc.labelWidth + 6,
      height: 14,
      rx: 3,
      fill: palette.background,
    }),
    element("text", { x: middle, y: y + 3.5, "font-size": SMALL, ...style }, arc.label),
  );
  return [stroke, label];
}

function drawWord(
  word: Word,
  x: number,
  y: number,
  width: number,
  direction: string,
  palette: Palette,
): SVGElement {
  const facts = [
    `${word.id} ${quoted(word.form)}${word.lemma ? `, lemma ${quoted(word.lemma)}` : ""}`,
    ...word.doubts.map(({ message }) => message),
  ];
  const tag = {
    fill: doubtsTag(word) ? palette.doubt : palette.faint,
    "font-style": word.proposed.includes("upos") ? "italic" : "normal",
  };
  return element(
    "g",
    { class: "word", "data-word": word.id, role: "button", tabindex: 0 },
    element("title", {}, facts.join("\n")),
    element("rect", {
      x: x - width / 2 - 5,
      y: y + 2,
      width: width + 10,
      height: WORD_HEIGHT - 3,
      rx: 4,
      fill: palette.background,
    }),
    element(
      "text",
      { class: "form", x, y: y + 18, "font-size": FORM, fill: palette.ink, direction },
      word.form,
    ),
    element("text", { x, y: y + 34, "font-size": SMALL - 1, ...tag }, word.upos ?? "_"),
  );
}

/** The arcs are packed closer, as far as they can be, to fit a height of `room`. */
export function draw(tree: Tree, palette: Palette, room = Infinity): SVGSVGElement {
  const widths = tree.words.map(({ form, upos }) =>
    Math.max(measure(form, FORM, palette.font), measure(upos ?? "_", SMALL - 1, palette.font)),
  );
  const { centres, width, above, below } = layOut(widths, lines(tree, palette.font));
  const x = (position: number): number => Math.round(tree.rightToLeft ? width - position : position) + 0.5;
  const levels = (arcs: Placed[]): number => Math.max(0, ...arcs.map(({ level }) => level));
  const wordsHeight = WORD_HEIGHT + (tree.tokens.length > 0 ? TOKEN_HEIGHT : 0);
  const share = (room - wordsHeight - 2 * MARGIN - 1) / Math.max(1, levels(above) + levels(below));
  const step = Math.max(STEP[0], Math.min(Math.floor(share), STEP[1]));
  const depth = (arcs: Placed[]): number => levels(arcs) * step + MARGIN;
  const top = depth(above) + 0.5;
  const bottom = top + wordsHeight;
  const height = Math.ceil(bottom + depth(below));
  const direction = tree.rightToLeft ? "rtl" : "ltr";

  const arcs = [
    ...above.map((arc) => drawArc(arc, top, -step, x, palette)),
    ...below.map((arc) => drawArc(arc, bottom + 1, step, x, palette)),
  ];
  const words = tree.words.map((word, index) =>
    drawWord(word, x(centres[index] ?? 0), top, widths[index] ?? 0, direction, palette),
  );
  const tokens = tree.tokens.map(({ first, last, form }) => {
    const edge = (word: number, side: number): number =>
      x((centres[word - 1] ?? 0) + (side * (widths[word - 1] ?? 0)) / 2);
    const [from, to, y] = [edge(first, -1), edge(last, 1), top + WORD_HEIGHT];
    return element(
      "g",
      { class: "token" },
      element("path", { d: `M${from} ${y}v3H${to}v-3`, fill: "none", stroke: palette.faint }),
      element(
        "text",
        { x: (from + to) / 2, y: y + 16, "font-size": SMALL, fill: palette.faint, direction },
        form,
      ),
    );
  });
  return element(
    "svg",
    {
      width,
      height,
      viewBox: `0 0 ${width} ${height}`,
      "font-family": palette.font,
      "text-anchor": "middle",
      "aria-label": tree.text.replace(/\p{Cc}/gu, " "),
    },
    element("rect", { width, height, fill: palette.background }),
    ...arcs.map(([stroke]) => stroke),
    ...arcs.map(([, label]) => label),
    ...words,
    ...tokens,
  );
}
