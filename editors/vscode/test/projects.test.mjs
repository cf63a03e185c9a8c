import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import { Editor, fixture } from "./editor.mjs";

test("an untrusted folder is checked, but nothing in it is run or written", async (context) => {
  const files = {
    "a.conllu": fixture("sound.conllu").replace("6\tdet", "1\tdet"),
    "planted.sh": '#!/bin/sh\ntouch "$0.ran"\n',
    ".vscode/settings.json": JSON.stringify({ "treebank-ls.serverPath": "./planted.sh" }),
  };
  const editor = await Editor.start(files, { isTrusted: false });
  context.after(() => editor.stop());

  await editor.openServed("a.conllu");
  await editor.code.locator(".squiggly-warning").first().waitFor();
  await editor.goTo(7);
  await editor.command("Treebank: Keep as Annotated");
  await editor.page.locator(".notification-toast", { hasText: "does not trust this folder" }).waitFor();
  assert.deepEqual(fs.readdirSync(editor.folder).sort(), [".vscode", "a.conllu", "planted.sh"]);
});

test("two projects in one window each have their model, and the log is in the output", async (context) => {
  const files = {
    "a.conllu": fixture("sound.conllu"),
    "inner/b.conllu": fixture("sound.conllu"),
    "inner/treebank-ls.toml": 'model = "en-c"',
  };
  const editor = await Editor.start(files);
  context.after(() => editor.stop());

  await editor.openServed("a.conllu");
  await editor.page.getByRole("treeitem", { name: "inner", exact: true }).click();
  await editor.open("b.conllu");
  await editor.model.filter({ hasText: "en-c" }).waitFor();
  await editor.open("a.conllu");
  await editor.model.filter({ hasNotText: "en-c" }).waitFor();
  await editor.command("Output: Show Output Channels");
  await editor.page.locator(".quick-input-list .monaco-list-row", { hasText: /^Treebank$/ }).click();
  await editor.page.locator(".panel .view-line", { hasText: /opening.the.model.‘en-c’/ }).waitFor();
});
