// Lines up each sentence's columns by widening its tabs on the screen. The text is never touched.

import * as vscode from "vscode";

/** A wider cell pushes only the rest of its own row along. */
const WIDEST = 56;
/** Lines beyond the visible ones that are lined up too, so that scrolling finds them ready. */
const MARGIN = 100;
/** How far the ends of a sentence are looked for. */
const REACH = 300;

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
  /** By the width that they add to a tab. */
  private readonly paddings = new Map<number, vscode.TextEditorDecorationType>();
  /** By line, the width of the inlay hints in each cell. */
  private readonly hints = new WeakMap<vscode.TextDocument, Map<number, number[]>>();
  private readonly listeners: vscode.Disposable;
  private timer: NodeJS.Timeout | undefined;

  constructor() {
    const schedule = (): void => this.schedule();
    this.listeners = vscode.Disposable.from(
      vscode.window.onDidChangeVisibleTextEditors(schedule),
      vscode.window.onDidChangeTextEditorVisibleRanges(schedule),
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

    const tabs = new Map<number, vscode.Range[]>([...this.paddings.keys()].map((padding) => [padding, []]));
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
        alignRows(document, first, line, hints, tabs);
      }
      done = line;
    }
    for (const [padding, ranges] of tabs) editor.setDecorations(this.padding(padding), ranges);
  }

  private padding(padding: number): vscode.TextEditorDecorationType {
    const rangeBehavior = vscode.DecorationRangeBehavior.ClosedClosed;
    const type =
      this.paddings.get(padding) ??
      vscode.window.createTextEditorDecorationType({ letterSpacing: `${padding}ch`, rangeBehavior });
    this.paddings.set(padding, type);
    return type;
  }

  dispose(): void {
    clearTimeout(this.timer);
    vscode.Disposable.from(this.listeners, ...this.paddings.values()).dispose();
  }
}

/** Adds each tab of the lines from `first` up to `end` to `tabs`, under the padding that it needs. */
function alignRows(
  document: vscode.TextDocument,
  first: number,
  end: number,
  hints: Map<number, number[]> | undefined,
  tabs: Map<number, vscode.Range[]>,
): void {
  const widest: number[] = [];
  const rows = Array.from({ length: end - first }, (_, index) => {
    const cells = document
      .lineAt(first + index)
      .text.split("\t")
      .slice(0, -1);
    return cells.map((cell, column) => {
      const shown = width(cell) + (hints?.get(first + index)?.[column] ?? 0);
      widest[column] = Math.max(widest[column] ?? 0, Math.min(shown, WIDEST));
      return { length: cell.length, shown };
    });
  });
  rows.forEach((cells, index) => {
    let character = 0;
    cells.forEach(({ length, shown }, column) => {
      const padding = Math.round(6 * Math.max(0, (widest[column] ?? 0) - shown)) / 6 + 1;
      const ranges = tabs.get(padding) ?? [];
      character += length + 1;
      ranges.push(new vscode.Range(first + index, character - 1, first + index, character));
      tabs.set(padding, ranges);
    });
  });
}
