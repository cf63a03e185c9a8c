import assert from "node:assert/strict";
import { spawnSync } from "node:child_process";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { CACHE, Editor, eventually } from "./editor.mjs";

/** For each word its form, UPOS, head and relation. */
const SENTENCES = [
  "La DET 2 det, vecina NOUN 3 nsubj, riega VERB 0 root, sus DET 5 det, plantas NOUN 3 obj, cada DET 7 det, mañana NOUN 3 obl, . PUNCT 3 punct",
  "Su DET 2 det, gato NOUN 3 nsubj, duerme VERB 0 root, en ADP 6 case, una DET 6 det, silla NOUN 3 obl, vieja ADJ 6 amod, . PUNCT 3 punct",
  "Los DET 2 det, niños NOUN 3 nsubj, juegan VERB 0 root, con ADP 6 case, una DET 6 det, pelota NOUN 3 obl, roja ADJ 6 amod, . PUNCT 3 punct",
].map((sentence) => sentence.split(", ").map((word) => word.split(" ")));
const forms = (words) => words.map(([form]) => form);
const TEXT = `${SENTENCES.map((words) => forms(words).join(" ").replace(" .", ".")).join(" ")}\n`;

const rows = (text) => text.match(/^\d+\t.*/gm).map((row) => row.split("\t"));

function validate(file) {
  const installed = path.join(CACHE, "python/bin/udvalidate");
  const program = fs.existsSync(installed) ? installed : "udvalidate";
  const { status, stderr, error } = spawnSync(program, ["--lang", "es", "--level", "3", file], {
    encoding: "utf8",
  });
  assert.equal(status, 0, error ? "udvalidate is missing: install .ci/requirements.txt" : stderr);
}

async function convert(editor, name, isAccepted) {
  await editor.open(name);
  await editor.command("Treebank: Convert to CoNLL-U");
  await editor.dialog.filter({ hasText: "Spanish" }).waitFor();
  await editor.answerOffer(isAccepted);
  await editor.treeHasFocus();
}

test("a Spanish text becomes three reviewed sentences by keyboard, and undo takes each step back", async (context) => {
  const editor = await Editor.start({ "patio.txt": TEXT }, { hasMulti: true });
  context.after(() => editor.stop());
  await convert(editor, "patio.txt", true);
  assert.match(editor.read("treebank-ls.toml"), /^language = "es"$/m);
  assert.match(editor.read("treebank-ls.toml"), /^base = "multi"$/m);

  const states = [editor.read("patio.conllu")];
  const step = async (keys) => {
    await editor.keys([keys]);
    await editor.settled();
    await eventually(() => assert.notEqual(editor.read("patio.conllu"), states.at(-1), keys));
    states.push(editor.read("patio.conllu"));
  };
  const shown = async (column) =>
    /^[^\s?!]+/.exec(await editor.panel.locator(`#cells [data-column="${column}"] .value`).innerText())[0];
  for (const words of SENTENCES) {
    await editor.shows(forms(words));
    await editor.keys("Home");
    for (const [index, [, tag, head, relation]] of words.entries()) {
      // Each sentence gets some edits, however good the model is.
      const isPinned = index === 1;
      if (isPinned || (await shown("UPOS")) !== tag) await step(`t${tag}\n`);
      if (isPinned || (await shown("HEAD")) !== head) await step(`h${head}\n`);
      if (isPinned || (await shown("DEPREL")) !== relation) await step(`r${relation}\n`);
      await editor.keys("ArrowRight");
    }
    await step("a");
  }
  const annotated = rows(states.at(-1)).map((cells) => [1, 3, 6, 7].map((column) => cells[column]));
  assert.deepEqual(annotated, SENTENCES.flat());
  assert.doesNotMatch(states.at(-1), /unreviewed/);
  validate(path.join(editor.folder, "patio.conllu"));

  for (const state of states.toReversed().slice(1)) {
    await editor.keys("u");
    await editor.holds("patio.conllu", state);
  }
  await editor.review.filter({ hasText: "0 reviewed, 3 left" }).waitFor();
  assert.equal(editor.read("patio.txt"), TEXT);
  assert.equal(editor.downloads, 0);
});

test("declined or offline, a text converts to tokens with empty columns", async (context) => {
  const editor = await Editor.start({ "declined.txt": TEXT, "offline.txt": TEXT });
  context.after(() => editor.stop());
  const holdsTokens = (name) =>
    assert.deepEqual(
      rows(editor.read(name)).map((cells) => cells.slice(1, 9).join("")),
      forms(SENTENCES.flat()).map((form) => `${form}_______`),
    );

  await convert(editor, "declined.txt", false);
  holdsTokens("declined.conllu");
  assert.equal(editor.downloads, 0);
  await convert(editor, "offline.txt", true);
  await editor.page.locator(".notification-toast", { hasText: "The language was not set up" }).waitFor();
  holdsTokens("offline.conllu");
  assert.ok(!fs.existsSync(path.join(editor.folder, "treebank-ls.toml")));
});

test("a treebank that the model does not fit brings the offer, once", async (context) => {
  const sentence = (words) =>
    words.map(
      ([form, tag, head, relation], index) =>
        `${index + 1}\t${form}\t_\t${tag}\t_\t_\t${head}\t${relation}\t_\t_\n`,
    );
  const text = SENTENCES.map((words) => `${sentence(words).join("")}\n`)
    .join("")
    .repeat(10);
  const editor = await Editor.start({ "a.conllu": text, "b.conllu": text }, { hasMulti: true });
  context.after(() => editor.stop());
  const offer = editor.page.locator(".notification-toast", { hasText: "Spanish" });

  await editor.openServed("a.conllu");
  await offer.getByRole("button", { name: "Not Now" }).click();
  await editor.openServed("b.conllu");
  await editor.model.filter({ hasText: "does not fit" }).click();
  await editor.page
    .locator(".quick-input-list .monaco-list-row", { hasText: "Set up this language" })
    .click();
  await editor.answerOffer(true);
  await editor.model.filter({ hasText: /multi|workspace/ }).waitFor();
  assert.equal(await offer.getByRole("button", { name: "Not Now" }).count(), 0);
  assert.equal(editor.read("b.conllu"), text);
});
