// The decorations that line up one sentence's rows, and name its columns.

import * as vscode from "vscode";
import { scale, shownPart, SMALL, width } from "./width";

export type Style = Pick<vscode.DecorationRenderOptions, "letterSpacing" | "textDecoration" | "before">;

export interface Rows {
  first: number;
  end: number;
  /** By line, the width of the inlay hints in each cell. */
  hints: Map<number, number[]> | undefined;
  headings: string[];
}

const HEADING = 0.7;
const color = new vscode.ThemeColor("editorCodeLens.foreground");

// A decoration has no option for a size or a place, but its `textDecoration` is passed on as CSS.
const SMALL_TEXT: Style = { textDecoration: `none; font-size: ${SMALL}em`, letterSpacing: "0" };
const HIDDEN: Style = { textDecoration: "none; font-size: 0 !important", letterSpacing: "0" };
const ELLIPSIS: Style = { before: { contentText: "…", color, width: "1ch" } };

function heading(contentText: string): Style {
  const textDecoration = `none; position: absolute; bottom: 100%; line-height: 1.2; font-size: ${HEADING}em`;
  return { before: { contentText, color, textDecoration } };
}

/** Whether a cell is one word in a script whose letters, even in a fixed-width font, may have any width. */
function isUneven(cell: string): boolean {
  return /[\u0530-\u1cff]/.test(cell) && /^[^\s|=]{1,30}$/.test(cell);
}

function characters(count: number): string {
  return `${Math.round(12 * count) / 12}ch`;
}

export function alignRows(
  { document, selection: { active } }: vscode.TextEditor,
  { first, end, hints, headings }: Rows,
  decorate: (style: Style, range: vscode.Range) => void,
): void {
  const widest = headings.map((name) => name.length * HEADING);
  const rows = Array.from({ length: end - first }, (_, index) => {
    const line = first + index;
    let next = 0;
    const cells = document.lineAt(line).text.split("\t");
    return cells.flatMap((cell, column) => {
      const start = next;
      next += cell.length + 1;
      const name = headings[column];
      if (index === 0 && name) decorate(heading(name), new vscode.Range(line, start, line, start));
      if (column === cells.length - 1) return [];
      const hasCursor = line === active.line && start <= active.character && active.character < next;
      const [from, to] = shownPart(cell, hasCursor ? active.character - start : undefined);
      const hint = hints?.get(line)?.[column] ?? 0;
      const shown =
        width(cell.slice(from, to)) * scale(cell) + Number(from > 0) + Number(to < cell.length) + hint;
      widest[column] = Math.max(widest[column] ?? 0, shown);
      return { line, start, cell, from, to, hint, shown };
    });
  });
  for (const cells of rows) {
    cells.forEach(({ line, start, cell, from, to, hint, shown }, column) => {
      const part = (a: number, b: number): vscode.Range => new vscode.Range(line, start + a, line, start + b);
      const hide = (a: number, b: number): void => {
        if (a === b) return;
        decorate(HIDDEN, part(a, b));
        decorate(ELLIPSIS, part(a, a));
      };
      const room = widest[column] ?? 0;
      hide(0, from);
      hide(to, cell.length);
      if (scale(cell) < 1) decorate(SMALL_TEXT, part(from, to));
      // A box would part the caret from the end of its word.
      if (hint === 0 && isUneven(cell) && line !== active.line) {
        const textDecoration = `none; display: inline-block; min-width: ${characters(room + 1)}`;
        decorate({ textDecoration, letterSpacing: "0" }, part(0, cell.length));
      } else {
        decorate({ letterSpacing: characters(room - shown + 1) }, part(cell.length, cell.length + 1));
      }
    });
  }
}
