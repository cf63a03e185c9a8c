// VS Code keeps the largest files from extensions without a word, which would look like a file without faults.

import * as path from "node:path";
import * as vscode from "vscode";

const LARGEST = 50 * 1024 * 1024;

export function warnOfLargeFiles(): vscode.Disposable {
  const warn = async ({ input }: vscode.Tab): Promise<void> => {
    if (!(input instanceof vscode.TabInputText) || !/\.(conll\w*|malttab)$/i.test(input.uri.path)) return;
    const size = await vscode.workspace.fs.stat(input.uri).then(
      (file) => file.size,
      () => 0,
    );
    if (size <= LARGEST) return;
    void vscode.window.showWarningMessage(
      `${path.basename(input.uri.path)} is not checked, since VS Code hands no file over 50 MB to an extension. ` +
        "Split it, or run “treebank-ls check” on it in a terminal.",
    );
  };
  const warnOfAll = (tabs: readonly vscode.Tab[]): void => tabs.forEach((tab) => void warn(tab));
  warnOfAll(vscode.window.tabGroups.all.flatMap((group) => group.tabs));
  return vscode.window.tabGroups.onDidChangeTabs(({ opened }) => warnOfAll(opened));
}
