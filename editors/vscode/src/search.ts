// Searching the project, and the list of what was found.

import * as vscode from "vscode";
import type { Command, Found, Group, Hit } from "./protocol";
import { type Server, showingErrors } from "./server";
import type { TreeView } from "./treeView";

const VIEW = "treebank.results";
const OPEN = "treebank.openResult";
/** So many letters are shown before a match. */
const LEAD = 24;

type Row = Group | Hit;

function label({ text }: Hit): vscode.TreeItemLabel {
  let label = "";
  const highlights: [number, number][] = [];
  for (const [index, stretch] of text.entries()) {
    const isLong = index === 0 && !stretch.matched && stretch.text.length > LEAD && text.length > 1;
    if (stretch.matched) highlights.push([label.length, label.length + stretch.text.length]);
    label += isLong ? `…${stretch.text.slice(-LEAD).replace(/^\S*\s/, "")}` : stretch.text;
  }
  return { label, highlights };
}

export class Search implements vscode.TreeDataProvider<Row>, vscode.Disposable {
  private found: Found | undefined;
  private readonly changed = new vscode.EventEmitter<undefined>();
  readonly onDidChangeTreeData = this.changed.event;
  private readonly view = vscode.window.createTreeView(VIEW, { treeDataProvider: this });
  private readonly opener: vscode.Disposable;

  constructor(
    private readonly server: Server,
    private readonly tree: TreeView,
  ) {
    this.opener = vscode.commands.registerCommand(OPEN, (hit: Hit) => showingErrors(() => this.open(hit)));
  }

  getChildren(row?: Row): Row[] {
    if (row) return "hits" in row ? row.hits : [];
    const { groups = [], by = [] } = this.found ?? {};
    return by.length > 0 ? groups : groups.flatMap(({ hits }) => hits);
  }

  getTreeItem(row: Row): vscode.TreeItem {
    if ("hits" in row) {
      const { Collapsed, Expanded } = vscode.TreeItemCollapsibleState;
      const values = row.values.map((value) => (value === "__undefined__" ? "_" : value));
      const item = new vscode.TreeItem(
        values.join("  "),
        (this.found?.count ?? 0) > 20 ? Collapsed : Expanded,
      );
      item.description = String(row.count);
      return item;
    }
    const item = new vscode.TreeItem(label(row));
    item.description = `${vscode.workspace.asRelativePath(vscode.Uri.parse(row.uri))}:${row.range.start.line + 1}`;
    item.tooltip = row.text.map(({ text }) => text).join("");
    item.command = { command: OPEN, title: "Open", arguments: [row] };
    return item;
  }

  async ask(): Promise<void> {
    const request = await vscode.window.showInputBox({
      title: "Search the treebank",
      prompt: "A word, lemma=go, or a request such as pattern { V -[obj]-> O }",
      value: this.found?.request,
    });
    if (request !== undefined) await this.search(request, []);
  }

  async group(): Promise<void> {
    const keys = await vscode.window.showInputBox({
      title: "Group the matches",
      prompt: "Keys such as W.lemma or e.label, with && between them",
      value: this.found?.by.join(" && "),
    });
    const by = keys?.split("&&").map((key) => key.trim());
    if (by && this.found) await this.search(this.found.request, by.filter(Boolean));
  }

  search(request: string, by: string[]): Promise<void> {
    return this.run("search", { uri: vscode.window.activeTextEditor?.document.uri.toString(), request, by });
  }

  async run(command: Command, argument: object): Promise<void> {
    const found = await this.server.executeSlowly<Found>("Searching", command, argument);
    if (!found) return;
    const { request, count, sentences, unreadable, groups } = found;
    const listed = groups.reduce((sum, { hits }) => sum + hits.length, 0);
    this.found = request ? found : undefined;
    this.view.description = request;
    this.view.message = [
      `${count} ${count === 1 ? "match" : "matches"} in ${sentences} ${sentences === 1 ? "sentence" : "sentences"}.`,
      listed < count ? `The first ${listed} are listed.` : "",
      unreadable > 0 ? `${unreadable} with unreadable rows were left out.` : "",
    ].join(" ");
    this.changed.fire(undefined);
    await vscode.commands.executeCommand("setContext", "treebank.found", Boolean(request));
    if (request) await vscode.commands.executeCommand(`${VIEW}.focus`);
    this.tree.refresh();
  }

  private async open({ uri, range: { start, end } }: Hit): Promise<void> {
    const selection = new vscode.Range(start.line, start.character, end.line, end.character);
    await vscode.window.showTextDocument(vscode.Uri.parse(uri), { selection });
    await this.tree.show(true);
  }

  dispose(): void {
    vscode.Disposable.from(this.view, this.changed, this.opener).dispose();
  }
}
