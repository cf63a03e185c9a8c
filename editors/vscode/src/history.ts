// Undo and redo in a plain text. Its annotation is in another file, which VS Code's own undo does not reach.

import * as vscode from "vscode";
import type { Done } from "./protocol";
import { announce, type Server, showingErrors } from "./server";

export function textHistory(server: Server): Record<string, () => unknown> {
  // A key that is held down takes one step after another.
  let last = Promise.resolve();
  const step = (command: "undo" | "redo") => (): Promise<void> => {
    const uri = vscode.window.activeTextEditor?.document.uri.toString();
    last = last.then(() =>
      showingErrors(async () => {
        const done = uri ? await server.execute<Done | null>(command, { uri }) : null;
        if (done) announce(done);
        else await vscode.commands.executeCommand(command);
      }),
    );
    return last;
  };
  return { undo: step("undo"), redo: step("redo") };
}
