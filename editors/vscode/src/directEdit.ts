// An edit to a document that is on the screen goes straight to its editor. As a workspace edit it would
// first make a round through a worker, while the tree waits.

import * as vscode from "vscode";
import { type Range, TextDocumentEdit, type WorkspaceEdit } from "vscode-languageclient/node";

function range({ start, end }: Range): vscode.Range {
  return new vscode.Range(start.line, start.character, end.line, end.character);
}

/** Whether the editor took the edit, or `undefined` if it is not that simple. */
export function editDirectly({ documentChanges = [] }: WorkspaceEdit): Thenable<boolean> | undefined {
  const [change, ...others] = documentChanges;
  if (!TextDocumentEdit.is(change) || others.length > 0) return undefined;
  const { uri, version } = change.textDocument;
  const editor = vscode.window.visibleTextEditors.find(
    ({ document }) => document.uri.toString() === uri && document.version === version,
  );
  const edits = change.edits.filter((edit) => "newText" in edit);
  if (edits.length < change.edits.length) return undefined;
  return editor?.edit((builder) => edits.forEach((edit) => builder.replace(range(edit.range), edit.newText)));
}
