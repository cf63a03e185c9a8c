// Lines up each sentence's columns by widening its tabs on the screen. The text is never touched.

import * as vscode from "vscode";

/** A wider cell pushes only the rest of its own row along. */
const WIDEST = 48;
const SMALL = 0.75;
/** Lines beyond the visible ones that are lined up too, so that scrolling finds them ready. */
const MARGIN = 100;
/** How far the ends of a sentence are looked for. */
const REACH = 300;

type Style = Pick<vscode.DecorationRenderOptions, "letterSpacing" | "textDecoration">;

/** Roughly how many characters of the editor's font a text is wide. */
function width(text: string): number {
  if (/^[ -~]*$/.test(text)) return text.length;
  let sum = 0;
  for (const character of text) {
    if (/[\u1100-\u115f\u2e80-\ud7a3\uf900-\ufaff\uff01-\uff60\u{1f300}-\u{3ffff}]/u.test(character))
      sum += 5 / 3;
    else if (!/[\p{Mn}\p{Cf}]/u.test(character)) sum += 1;
  }
  return sum;
}

function hintWidth(hint: vscode.InlayHint): number {
  const label = typeof hint.label === "string" ? hint.label : hint.label.map((part) => part.value).join("");
  return width(label) + (hint.paddingLeft ? 0.5 : 0) + (hint.paddingRight ? 0.5 : 0);
}

export class Columns implements vscode.Disposable {
  /** By their style, as JSON. */
  private readonly types = new Map<string, vscode.TextEditorDecorationType>();
  /** By line, the width of the inlay hints in each cell. */
  private readonly hints = new WeakMap<vscode.TextDocument, Map<number, number[]>>();
  private readonly listeners: vscode.Disposable;
  private timer: NodeJS.Timeout | undefined;

  constructor() {
    const schedule = (): void => this.schedule();
    this.listeners = vscode.Disposable.from(
      vscode.window.onDidChangeVisibleTextEditors(schedule),
      vscode.window.onDidChangeTextEditorVisibleRanges(schedule),
      vscode.window.onDidChangeTextEditorSelection(schedule),
      vscode.workspace.onDidOpenTextDocument(schedule),
      vscode.workspace.onDidChangeTextDocument(schedule),
      vscode.workspace.onDidChangeConfiguration(schedule),
    );
    schedule();
  }

  /** Hints take up room in their cells. */
  noteHints(document: vscode.TextDocument, range: vscode.Range, hints: vscode.InlayHint[]): void {
    if (document.languageId !== "conllu") return;
    const lines = this.hints.get(document) ?? new Map<number, number[]>();
    for (let line = range.start.line; line <= range.end.line; line++) lines.delete(line);
    for (const hint of hints) {
      const { line, character } = document.validatePosition(hint.position);
      const cell = document.lineAt(line).text.slice(0, character).split("\t").length - 1;
      const cells = lines.get(line) ?? [];
      cells[cell] = (cells[cell] ?? 0) + hintWidth(hint);
      lines.set(line, cells);
    }
    this.hints.set(document, lines);
    this.schedule();
  }

  private schedule(): void {
    this.timer ??= setTimeout(() => {
      this.timer = undefined;
      for (const editor of vscode.window.visibleTextEditors) {
        if (editor.document.languageId === "conllu") this.align(editor);
      }
    }, 15);
  }

  private align(editor: vscode.TextEditor): void {
    const { document, visibleRanges } = editor;
    const settings = vscode.workspace.getConfiguration(undefined, document);
    const isOn = settings.get<boolean>("treebank-ls.alignColumns");
    const tabSize = isOn ? 1 : settings.get<number>("editor.tabSize");
    if (editor.options.tabSize !== tabSize) editor.options = { tabSize };

    const ranges = new Map<string, vscode.Range[]>();
    const decorate = (style: Style, range: vscode.Range): void => {
      const key = JSON.stringify(style);
      if (!this.types.has(key)) {
        // A cell's style takes in what is typed at its ends, and a tab's does not.
        const { OpenOpen, ClosedClosed } = vscode.DecorationRangeBehavior;
        this.types.set(
          key,
          vscode.window.createTextEditorDecorationType({
            ...style,
            rangeBehavior: style.textDecoration ? OpenOpen : ClosedClosed,
          }),
        );
      }
      if (!ranges.has(key)) ranges.set(key, []);
      ranges.get(key)?.push(range);
    };
    const showsHints = /^on/.test(settings.get<string>("editor.inlayHints.enabled") ?? "on");
    const hints = showsHints ? this.hints.get(document) : undefined;
    const isRow = (line: number): boolean =>
      line >= 0 && line < document.lineCount && document.lineAt(line).text.includes("\t");
    let done = 0;
    for (const range of isOn ? visibleRanges : []) {
      let line = Math.max(done, range.start.line - MARGIN);
      for (const limit = Math.max(done, line - REACH); line > limit && isRow(line - 1);) line--;
      for (; line <= range.end.line + MARGIN; line++) {
        const first = line;
        while (isRow(line) && line < range.end.line + REACH) line++;
        alignRows(editor, first, line, hints, decorate);
      }
      done = line;
    }
    for (const [key, type] of this.types) editor.setDecorations(type, ranges.get(key) ?? []);
  }

  dispose(): void {
    clearTimeout(this.timer);
    vscode.Disposable.from(this.listeners, ...this.types.values()).dispose();
  }
}

/** Features are set small, so that HEAD and DEPREL after them stay on the screen. */
function isSmall(cell: string): boolean {
  return /\w=\w/.test(cell);
}

/** Whether a cell is one word in a script whose letters, even in a fixed-width font, may have any width. */
function isUneven(cell: string): boolean {
  return /[\u0530-\u1cff]/.test(cell) && /^[^\s|=]{1,40}$/.test(cell);
}

/** Lines up the rows from `first` up to `end`. */
function alignRows(
  { document, selection }: vscode.TextEditor,
  first: number,
  end: number,
  hints: Map<number, number[]> | undefined,
  decorate: (style: Style, range: vscode.Range) => void,
): void {
  const widest: number[] = [];
  const rows = Array.from({ length: end - first }, (_, index) => {
    const cells = document
      .lineAt(first + index)
      .text.split("\t")
      .slice(0, -1);
    return cells.map((cell, column) => {
      const hint = hints?.get(first + index)?.[column] ?? 0;
      const shown = width(cell) * (isSmall(cell) ? SMALL : 1) + hint;
      widest[column] = Math.max(widest[column] ?? 0, Math.min(shown, WIDEST));
      return { cell, hint, shown };
    });
  });
  const round = (characters: number): number => Math.round(12 * characters) / 12;
  rows.forEach((cells, index) => {
    let start = 0;
    cells.forEach(({ cell, hint, shown }, column) => {
      const [line, stop, room] = [first + index, start + cell.length, widest[column] ?? 0];
      const text = new vscode.Range(line, start, line, stop);
      // A box would part the caret from the end of its word.
      const isBoxed = hint === 0 && isUneven(cell) && line !== selection.active.line;
      // A decoration has no option for a size or a width, but its `textDecoration` is passed on as CSS.
      if (isSmall(cell))
        decorate({ textDecoration: `none; font-size: ${SMALL}em`, letterSpacing: "0" }, text);
      if (isBoxed)
        decorate(
          {
            textDecoration: `none; display: inline-block; min-width: ${round(room + 1)}ch`,
            letterSpacing: "0",
          },
          text,
        );
      else
        decorate(
          { letterSpacing: `${round(Math.max(0, room - shown) + 1)}ch` },
          new vscode.Range(line, stop, line, stop + 1),
        );
      start = stop + 1;
    });
  });
}
