import assert from "node:assert/strict";
import { test } from "node:test";
import { Editor, eventually, fixture } from "./editor.mjs";

// A window of its own, since the model learns from the whole folder and then serves all of it.
test("another language is said not to fit, and is learned from the status bar", async (context) => {
  const text = fixture("invented-language.conllu").replace("3\tamod", "5\tamod");
  const settings = { "treebank-ls.disable": ["inconsistent"] };
  const editor = await Editor.start({ "a.conllu": text }, { settings });
  context.after(() => editor.stop());
  const marks = (kind, count) =>
    eventually(async () => assert.equal(await editor.code.locator(`.squiggly-${kind}`).count(), count));

  await editor.openServed("a.conllu");
  await marks("info", 1);
  await marks("warning", 0);
  await editor.model.filter({ hasText: "en does not fit" }).click();
  await editor.page.locator(".quick-input-list .monaco-list-row", { hasText: "Learn from my" }).click();
  await editor.model.filter({ hasText: "workspace" }).waitFor();
  await marks("warning", 1);
  await marks("info", 0);
  assert.equal(editor.read("a.conllu"), text);
});
