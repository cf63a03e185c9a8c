// Draws a whole tree as SVG.

import type { Tree } from "../protocol";
import { svg } from "./dom";
import { type Arc, layOut, type Placed } from "./layout";
import type { Palette } from "./palette";
import { Pen, stackHeight } from "./pen";
import type { Line, Scene } from "./scene";

/** The least and the most room between two levels of arcs. */
const STEP = [15, 26] as const;
const TOKEN_HEIGHT = 17;
const MARGIN = 10;

function levels(arcs: Placed[]): number {
  return Math.max(0, ...arcs.map(({ level }) => level));
}

/** The arcs are packed closer, as far as they can be, to fit a height of `room`. */
export function draw(tree: Tree, scene: Scene, palette: Palette, room = Infinity): SVGSVGElement {
  const { stacks } = scene;
  const pen = new Pen(palette, tree.rightToLeft ? "rtl" : "ltr");
  const widths = stacks.map(({ texts }) => Math.max(8, ...texts.map((text) => pen.measure(text))));
  const index = (id: string): number => stacks.findIndex((stack) => stack.id === id);
  const arc = (line: Line): Line & Arc => ({
    ...line,
    head: index(line.from) + 1,
    dependent: index(line.to) + 1,
    labelWidth: pen.measure(line.label),
  });
  const { centres, width, above, below } = layOut(widths, [scene.above.map(arc), scene.below.map(arc)]);
  const x = (position: number): number => Math.round(tree.rightToLeft ? width - position : position) + 0.5;

  const tallest = Math.max(...stacks.map(stackHeight));
  const wordsHeight = tallest + (tree.tokens.length > 0 ? TOKEN_HEIGHT : 0);
  const share = (room - wordsHeight - 2 * MARGIN - 1) / Math.max(1, levels(above) + levels(below));
  const step = Math.max(STEP[0], Math.min(Math.floor(share), STEP[1]));
  const top = levels(above) * step + MARGIN + 2.5;
  const bottom = top + wordsHeight;
  const height = Math.ceil(bottom + (below.length > 0 ? levels(below) * step + MARGIN + 3 : 2));

  const side = (lines: (Line & Placed)[], base: number, away: number): [SVGElement, SVGElement][] =>
    lines.map((line) =>
      pen.arc(line, x(line.headX), x(line.dependentX), base, base + away * (line.level * step + 4)),
    );
  const arcs = [...side(above, top, -1), ...side(below, bottom + 1, 1)];
  const edge = (word: number, side: number): number => {
    const at = index(String(word));
    return x((centres[at] ?? 0) + (side * (widths[at] ?? 0)) / 2);
  };
  return svg(
    "svg",
    {
      width,
      height,
      viewBox: `0 0 ${width} ${height}`,
      "font-family": palette.font,
      "text-anchor": "middle",
    },
    svg("rect", { width, height, fill: palette.background }),
    ...arcs.map(([stroke]) => stroke),
    ...arcs.map(([, label]) => label),
    ...stacks.map((stack, at) => pen.stack(stack, x(centres[at] ?? 0), top, widths[at] ?? 0)),
    ...tree.tokens.map(({ first, last, form }) =>
      pen.token(form, edge(first, -1), edge(last, 1), top + tallest),
    ),
  );
}
