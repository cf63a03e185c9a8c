// Starting the server, and talking to it.

import * as fs from "node:fs";
import * as vscode from "vscode";
import { LanguageClient, type Middleware, State } from "vscode-languageclient/node";
import type { Command, DocumentStatus, Done, Status, Tree } from "./protocol";

function program(context: vscode.ExtensionContext): string {
  const chosen = vscode.workspace.getConfiguration("treebank-ls").get<string>("serverPath");
  const bundled = context.asAbsolutePath(`server/treebank-ls${process.platform === "win32" ? ".exe" : ""}`);
  return chosen || (fs.existsSync(bundled) ? bundled : "treebank-ls");
}

export class Server {
  status: Status | undefined;
  private readonly changed = new vscode.EventEmitter<void>();
  readonly onStatus = this.changed.event;
  private readonly output = vscode.window.createOutputChannel("Treebank", { log: true });
  private client: Promise<LanguageClient>;

  constructor(
    private readonly context: vscode.ExtensionContext,
    private readonly middleware: Middleware,
  ) {
    this.client = this.start();
  }

  private start(): Promise<LanguageClient> {
    const command = program(this.context);
    const trusted = vscode.workspace.isTrusted;
    const settings = JSON.stringify(vscode.workspace.getConfiguration().get("treebank-ls"));
    const client = new LanguageClient(
      "treebank-ls",
      "Treebank",
      // A program's name or a relative path is looked for in the current folder too.
      { command, args: ["serve"], options: trusted ? {} : { cwd: this.context.extensionPath } },
      {
        documentSelector: ["conllu", "plaintext"].flatMap((language) =>
          ["file", "untitled"].map((scheme) => ({ language, scheme })),
        ),
        initializationOptions: { ...(JSON.parse(settings) as object), status: true, trusted },
        middleware: this.middleware,
        outputChannel: this.output,
      },
    );
    client.onNotification("treebank-ls/status", (status: Status) => this.setStatus(status));
    client.onDidChangeState(({ newState }) => {
      if (newState === State.Stopped) this.setStatus(undefined);
    });
    const started = client.start().then(
      async () => {
        this.setStatus(await client.sendRequest<Status>("treebank-ls/status"));
        return client;
      },
      () => {
        throw new Error(`Cannot start ${command}. Check the setting treebank-ls.serverPath.`);
      },
    );
    started.catch((error: unknown) => this.output.error(String(error)));
    return started;
  }

  private setStatus(status: Status | undefined): void {
    this.status = status;
    this.changed.fire();
  }

  async stop(): Promise<void> {
    // A server that never started, or has died, needs no stopping.
    await this.client.then((client) => client.dispose()).catch(() => undefined);
  }

  async restart(): Promise<void> {
    this.client = this.stop().then(() => this.start());
    await this.client;
  }

  /** Tells the server that the editor's settings have changed. */
  async configure(): Promise<void> {
    const settings = { "treebank-ls": vscode.workspace.getConfiguration().get("treebank-ls") };
    await (await this.client).sendNotification("workspace/didChangeConfiguration", { settings });
  }

  /** What the server says of a document, if it serves it. */
  document(document: vscode.TextDocument | undefined): DocumentStatus | undefined {
    const uri = document?.uri.toString();
    return this.status?.documents.find((status) => vscode.Uri.parse(status.uri).toString() === uri);
  }

  async execute<Result>(name: Command, ...args: unknown[]): Promise<Result> {
    const params = { command: `treebank-ls.${name}`, arguments: args };
    return (await this.client).sendRequest<Result>("workspace/executeCommand", params);
  }

  async tree(editor: vscode.TextEditor): Promise<Tree | null> {
    const { line, character } = editor.selection.active;
    const params = { textDocument: { uri: editor.document.uri.toString() }, position: { line, character } };
    return (await this.client).sendRequest<Tree | null>("treebank-ls/tree", params);
  }
}

/** Runs something that the user asked for. The server words its errors for them. */
export async function showingErrors(action: () => unknown): Promise<void> {
  try {
    await action();
  } catch (error) {
    void vscode.window.showErrorMessage(error instanceof Error ? error.message : String(error));
  }
}

/** Says what an edit did. If the editor refuses it after all, the server sends a message. */
export function announce({ title, unconfirmed }: Done): void {
  flash(unconfirmed ? `Under way: ${title}` : title);
}

export function flash(message: string): void {
  vscode.window.setStatusBarMessage(message, 6000);
}
