// Showing what a rewrite would change, and applying it if the user agrees.

import * as vscode from "vscode";
import type { Preview, Rewrite } from "./protocol";
import { flash, type Server } from "./server";

const SCHEME = "treebank-preview";

export class Rewriting implements vscode.TextDocumentContentProvider, vscode.Disposable {
  private text = "";
  private readonly provider = vscode.workspace.registerTextDocumentContentProvider(SCHEME, this);

  constructor(private readonly server: Server) {}

  provideTextDocumentContent(): string {
    return this.text;
  }

  /** With the rules in the active editor. */
  async fromEditor(): Promise<void> {
    const document = vscode.window.activeTextEditor?.document;
    if (document?.languageId !== "grew") throw new Error("Open a .grs file of rules first.");
    await this.offer({ uri: document.uri.toString(), rules: document.getText() });
  }

  async offer({ uri, rules }: Rewrite): Promise<void> {
    const preview = await this.server.executeSlowly<Preview>("Rewriting", "rewrite", { uri, rules });
    if (!preview) return;
    const { key, summary, diff, left } = preview;
    if (!diff) return void vscode.window.showInformationMessage(["Nothing would change.", ...left].join(" "));
    const notes = [...rules.trim().split("\n"), ...left.map((why) => `Left as it was: ${why}`)];
    this.text = `${notes.map((line) => `# ${line}\n`).join("")}\n${diff}`;
    const page = vscode.Uri.from({ scheme: SCHEME, path: "/Preview.diff", query: String(Date.now()) });
    await vscode.window.showTextDocument(page);
    const rest = left.length > 0 ? ` ${left.length} cannot be changed; see the top of the preview.` : "";
    const choice = await vscode.window.showWarningMessage(`Rewrite ${summary}?${rest}`, "Apply", "Cancel");
    const tabs = vscode.window.tabGroups.all.flatMap((group) => group.tabs);
    await vscode.window.tabGroups.close(
      tabs.filter(({ input }) => input instanceof vscode.TabInputText && input.uri.scheme === SCHEME),
    );
    if (choice !== "Apply") return;
    await this.server.execute("rewrite", { uri, rules, accept: key });
    flash(`Rewrote ${summary}`);
  }

  dispose(): void {
    this.provider.dispose();
  }
}
