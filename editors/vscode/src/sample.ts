// The sample project that the walkthrough uses.

import * as fs from "node:fs/promises";
import * as path from "node:path";
import * as vscode from "vscode";

const FILES = { openSample: "harbour.conllu", openSampleText: "lighthouse.txt" };

/** Opens a file of the user's own copy, which keeps their earlier edits. */
async function open(context: vscode.ExtensionContext, name: string): Promise<void> {
  const folder = path.join(context.globalStorageUri.fsPath, "sample");
  await fs.cp(context.asAbsolutePath("dist/samples"), folder, { recursive: true, force: false });
  await fs.writeFile(path.join(folder, "treebank-ls.toml"), "", { flag: "a" });
  await vscode.window.showTextDocument(vscode.Uri.file(path.join(folder, name)), { preview: false });
}

export function sampleCommands(context: vscode.ExtensionContext): Record<string, () => Promise<void>> {
  return Object.fromEntries(
    Object.entries(FILES).map(([command, name]) => [command, () => open(context, name)]),
  );
}
