// The tree panel's side in the extension: it follows the cursor, and turns clicks into edits.

import * as path from "node:path";
import * as vscode from "vscode";
import type { FromPanel, ToPanel } from "./panel/messages";
import type { Done, Range, Tree } from "./protocol";
import { announce, flash, type Server, showingErrors } from "./server";

const VIEW = "treebank.tree";

export class TreeView implements vscode.WebviewViewProvider, vscode.Disposable {
  private view: vscode.WebviewView | undefined;
  private isReady = false;
  private wantsExport = false;
  private tree: Tree | null = null;
  private timer: NodeJS.Timeout | undefined;
  private requests = 0;
  private readonly listeners: vscode.Disposable;

  constructor(
    private readonly root: vscode.Uri,
    private readonly server: Server,
  ) {
    const schedule = (): void => this.schedule();
    this.listeners = vscode.Disposable.from(
      vscode.window.registerWebviewViewProvider(VIEW, this, {
        webviewOptions: { retainContextWhenHidden: true },
      }),
      vscode.window.onDidChangeActiveTextEditor(schedule),
      vscode.window.onDidChangeTextEditorSelection(schedule),
      vscode.workspace.onDidChangeTextDocument(schedule),
      vscode.languages.onDidChangeDiagnostics(schedule),
      server.onStatus(schedule),
    );
  }

  async show(): Promise<void> {
    await vscode.commands.executeCommand(`${VIEW}.focus`, { preserveFocus: true });
  }

  /** Only the panel can measure the words, so it draws the file too. */
  async export(): Promise<void> {
    this.wantsExport = true;
    await this.show();
    this.schedule();
  }

  resolveWebviewView(view: vscode.WebviewView): void {
    const { webview } = view;
    this.view = view;
    const folders = ["dist", "media"].map((folder) => vscode.Uri.joinPath(this.root, folder));
    const link = (file: string): string =>
      webview.asWebviewUri(vscode.Uri.joinPath(this.root, file)).toString();
    webview.options = { enableScripts: true, localResourceRoots: folders };
    webview.html = `<!doctype html>
      <html lang="en">
        <head>
          <meta charset="utf-8">
          <meta http-equiv="Content-Security-Policy"
            content="default-src 'none'; style-src ${webview.cspSource}; script-src ${webview.cspSource}">
          <link rel="stylesheet" href="${link("media/panel.css")}">
        </head>
        <body>
          <header>
            <span id="title"></span>
            <span id="advice" role="status"></span>
            <button id="root" hidden>Make it the root</button>
            <button id="fit" aria-pressed="false" title="Shrink the tree to fit the panel">Fit</button>
            <button id="export">Export SVG</button>
          </header>
          <main id="tree"></main>
          <script src="${link("dist/panel.js")}"></script>
        </body>
      </html>`;
    webview.onDidReceiveMessage((message: FromPanel) => showingErrors(() => this.receive(message)));
    view.onDidChangeVisibility(() => this.schedule());
    view.onDidDispose(() => {
      this.view = undefined;
      this.isReady = false;
    });
  }

  private schedule(): void {
    if (!this.isReady || !this.view?.visible) return;
    this.timer ??= setTimeout(() => {
      this.timer = undefined;
      void this.refresh();
    }, 30);
  }

  /** The active editor, or, while the focus is elsewhere, the one whose tree is shown. */
  private editor(): vscode.TextEditor | undefined {
    const shown = vscode.window.visibleTextEditors.filter(
      ({ document }) => document.uri.toString() === this.tree?.uri,
    );
    return [vscode.window.activeTextEditor, ...shown].find((editor) =>
      this.server.document(editor?.document),
    );
  }

  private async refresh(): Promise<void> {
    const request = ++this.requests;
    const editor = this.editor();
    const tree = editor ? await this.server.tree(editor).catch(() => null) : null;
    if (request !== this.requests) return;
    this.tree = tree;
    this.send({ type: "tree", tree });
    if (!this.wantsExport) return;
    this.wantsExport = false;
    if (tree?.words.length) this.send({ type: "export" });
    else void vscode.window.showInformationMessage("Put the cursor in a sentence to export its tree.");
  }

  private send(message: ToPanel): void {
    void this.view?.webview.postMessage(message);
  }

  private async receive(message: FromPanel): Promise<void> {
    switch (message.type) {
      case "ready":
        this.isReady = true;
        this.schedule();
        break;
      case "reveal":
        this.reveal(message.uri, message.range);
        break;
      case "reattach": {
        const { target, head, deprel } = message;
        const change = { ...target, head, deprel: deprel ?? undefined };
        announce(await this.server.execute<Done>("reattach", change));
        break;
      }
      case "save":
        await this.save(message.svg);
    }
  }

  private reveal(uri: string, { start }: Range): void {
    const editor = this.editor();
    if (editor?.document.uri.toString() !== uri) return;
    editor.selection = new vscode.Selection(start.line, start.character, start.line, start.character);
    editor.revealRange(editor.selection, vscode.TextEditorRevealType.InCenterIfOutsideViewport);
  }

  private async save(svg: string): Promise<void> {
    const source = this.editor()?.document.uri;
    const sentence = (this.tree?.sentId ?? "tree").replace(/[^\p{L}\p{N}._-]+/gu, "-");
    const name = `${path.parse(source?.path ?? "").name}-${sentence}.svg`;
    const defaultUri = source?.scheme === "file" ? vscode.Uri.joinPath(source, "..", name) : undefined;
    const file = await vscode.window.showSaveDialog({ defaultUri, filters: { SVG: ["svg"] } });
    if (!file) return;
    await vscode.workspace.fs.writeFile(file, Buffer.from(svg));
    flash(`Saved ${path.basename(file.path)}`);
  }

  dispose(): void {
    clearTimeout(this.timer);
    this.listeners.dispose();
  }
}
