// Going from cell to cell, as in a spreadsheet.

import * as vscode from "vscode";
import { isRow } from "./headings";

function cellsOf(document: vscode.TextDocument, line: number): vscode.Selection[] {
  let next = 0;
  return document
    .lineAt(line)
    .text.split("\t")
    .map((cell) => {
      const start = next;
      next += cell.length + 1;
      return new vscode.Selection(line, start, line, next - 1);
    });
}

/** Selects the next or the previous cell, so that typing replaces it. Outside the rows it moves by a word. */
export async function goToCell(editor: vscode.TextEditor, step: 1 | -1): Promise<void> {
  const { document, selection } = editor;
  let { line } = selection.active;
  if (!isRow(document, line)) {
    await vscode.commands.executeCommand(step > 0 ? "cursorWordEndRight" : "cursorWordLeft");
    return;
  }
  const cells = cellsOf(document, line);
  let cell = cells[cells.findIndex((one) => one.contains(selection.active)) + step];
  for (line += step; !cell && line >= 0 && line < document.lineCount; line += step) {
    if (isRow(document, line)) cell = cellsOf(document, line).at(step > 0 ? 0 : -1);
  }
  if (!cell) return;
  editor.selection = cell;
  editor.revealRange(new vscode.Range(cell.start, cell.start));
}
