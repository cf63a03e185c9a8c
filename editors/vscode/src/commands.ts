// The palette's commands. The server's own IDs start with `treebank-ls.`, and these with `treebank.`.

import * as vscode from "vscode";
import { type Command, type Done, type ModelEntry, type NextError, SENSITIVITIES } from "./protocol";
import { announce, flash, type Server } from "./server";

const EDITS: Command[] = [
  "acceptWord",
  "acceptSentence",
  "reparse",
  "markReviewed",
  "keep",
  "takeGold",
  "splitWord",
  "mergeWords",
  "deleteWord",
  "makeToken",
  "dissolveToken",
  "splitSentence",
  "joinSentences",
  "renumber",
];

/** A choice in a quick pick. */
interface Choice extends vscode.QuickPickItem {
  take: () => unknown;
}

async function offer(title: string, choices: Choice[]): Promise<void> {
  await (await vscode.window.showQuickPick(choices, { title, matchOnDescription: true }))?.take();
}

function ticked(label: string, isCurrent: boolean): string {
  return `$(${isCurrent ? "check" : "blank"}) ${label}`;
}

function activeEditor(): vscode.TextEditor {
  const editor = vscode.window.activeTextEditor;
  if (!editor) throw new Error("Open a treebank or a text first.");
  return editor;
}

function activeUri(): string {
  return activeEditor().document.uri.toString();
}

/** Tells a command which project it is for. */
function here(): { uri?: string } {
  return { uri: vscode.window.activeTextEditor?.document.uri.toString() };
}

async function edit(server: Server, name: Command, more: object = {}): Promise<void> {
  const { document, selection } = activeEditor();
  const [start, end] = [selection.start, selection.end].map(({ line, character }) => ({ line, character }));
  const place = selection.isEmpty ? { position: start } : { range: { start, end } };
  const target = { uri: document.uri.toString(), version: document.version, ...place, ...more };
  announce(await server.execute<Done>(name, target));
}

async function insertWord(server: Server, before: boolean): Promise<void> {
  const form = await vscode.window.showInputBox({ prompt: "The new word" });
  if (form?.trim()) await edit(server, "insertWord", { form: form.trim(), before });
}

async function switchModel(server: Server): Promise<void> {
  const project = here();
  const use = async (name: string): Promise<void> => {
    flash(
      `Now using the model ${(await server.execute<{ name: string }>("switchModel", name, project)).name}`,
    );
  };
  const browse = async (): Promise<void> => {
    const [file] = (await vscode.window.showOpenDialog({ title: "Open a model file" })) ?? [];
    if (file) await use(file.fsPath);
  };
  const models = await server.execute<ModelEntry[]>("listModels", project);
  const learn = {
    label: "$(mortar-board) Learn from my treebank",
    description: "For any language or scheme",
    take: () => server.execute("learn", project),
  };
  const isMisfit = server.document(vscode.window.activeTextEditor?.document)?.mismatch;
  await offer("Switch model", [
    ...(isMisfit ? [learn] : []),
    ...models.map(({ name, description, current }) => ({
      label: ticked(name, current),
      description,
      take: () => use(name),
    })),
    ...(isMisfit ? [] : [learn]),
    { label: "$(folder-opened) Open a model file…", take: browse },
  ]);
}

async function setSensitivity(server: Server): Promise<void> {
  const project = here();
  const current = (server.document(vscode.window.activeTextEditor?.document) ?? server.status)?.sensitivity;
  await offer(
    "Which doubts to show",
    Object.entries(SENSITIVITIES).map(([level, description]) => ({
      label: ticked(level, level === current),
      description,
      take: () => server.execute("setSensitivity", level, project),
    })),
  );
}

async function chooseGold(server: Server): Promise<void> {
  const uri = activeUri();
  const use = (gold: string | null): Promise<null> => server.execute("setGold", { uri, gold });
  const browse = async (): Promise<void> => {
    const [file] = (await vscode.window.showOpenDialog({ title: "Open the gold file" })) ?? [];
    if (file) await use(file.fsPath);
  };
  const files = await vscode.workspace.findFiles(
    "**/*.{conllu,conllup,conll,conllx,conll09,malttab}",
    undefined,
    500,
  );
  await offer("Compare this file with", [
    ...files
      .filter((file) => file.toString() !== uri)
      .map((file) => ({ label: vscode.workspace.asRelativePath(file), take: () => use(file.fsPath) }))
      .sort((a, b) => a.label.localeCompare(b.label)),
    { label: "$(folder-opened) Another file…", take: browse },
    { label: "$(discard) Go back to the settings", take: () => use(null) },
  ]);
}

async function nextError(server: Server): Promise<void> {
  // The server itself opens the place.
  const next = await server.execute<NextError | null>("nextError");
  if (next) flash(`${next.message} (${next.remaining} more)`);
  else void vscode.window.showInformationMessage("No annotation is doubted.");
}

function activeText(): string {
  if (activeEditor().document.languageId !== "plaintext") {
    throw new Error("Set this file's language to Plain Text first, in the status bar.");
  }
  return activeUri();
}

async function convertToConllu(server: Server): Promise<void> {
  const uri = activeText();
  await server.execute("serveText", { uri });
  const { text } = await server.execute<{ text?: string }>("convertToConllu", { uri });
  if (text === undefined) return;
  await vscode.window.showTextDocument(
    await vscode.workspace.openTextDocument({ language: "conllu", content: text }),
  );
}

export function commands(server: Server): Record<string, () => unknown> {
  return {
    ...Object.fromEntries(EDITS.map((name) => [name, () => edit(server, name)])),
    insertWord: () => insertWord(server, false),
    insertWordBefore: () => insertWord(server, true),
    switchModel: () => switchModel(server),
    setSensitivity: () => setSensitivity(server),
    chooseGold: () => chooseGold(server),
    nextError: () => nextError(server),
    learn: () => server.execute("learn", here()),
    cancelLearning: () => server.execute("cancelLearning"),
    serveText: () => server.execute("serveText", { uri: activeText() }),
    stopServingText: () => server.execute("serveText", { uri: activeUri(), serve: false }),
    convertToConllu: () => convertToConllu(server),
    restart: () => server.restart(),
  };
}
