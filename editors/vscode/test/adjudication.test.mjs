import assert from "node:assert/strict";
import { after, before } from "node:test";
import { Editor, eventually, fixture, scenarios } from "./editor.mjs";

const SOUND = fixture("sound.conllu");
const slip = (text) => text.replace("3\tamod", "4\tadvmod");
const lemma = (text) => text.replace("\tchase\t", "\tchaser\t");
const OURS = slip(lemma(SOUND));
const CONFLICT = SOUND.replace(
  /^[24]\t.*\n/gm,
  (row) => `<<<<<<< HEAD\n${slip(lemma(row))}=======\n${row}>>>>>>> ana\n`,
);

let editor;
const scenario = scenarios(() => editor);
before(async () => {
  editor = await Editor.start({ "a.conllu": OURS, "a.gold.conllu": SOUND, "merged.conllu": CONFLICT });
});
after(() => editor?.stop());

async function showsBothTrees(name) {
  await editor.openServed(name);
  await editor.showTree();
  await editor.panel.locator('.arc.other[data-dependent="2"][data-head="3"]').waitFor({ state: "attached" });
  await eventually(async () =>
    assert.match(await editor.word(4).locator(".other").textContent(), /^or chase/),
  );
}

scenario("gold's tree is drawn under ours, and taken by the word or whole", async () => {
  await showsBothTrees("a.conllu");
  await editor.keys("Home", "ArrowRight", "o");
  await editor.holds("a.conllu", lemma(SOUND));
  await editor.keys("u");
  await editor.holds("a.conllu", OURS);
  await editor.keys("Shift+O");
  await editor.holds("a.conllu", SOUND);
});

scenario("a merge conflict is resolved in the tree", async () => {
  await showsBothTrees("merged.conllu");
  await editor.keys("Home", "n");
  await editor.panel.locator("#advice", { hasText: "the model favours theirs" }).waitFor();
  await editor.keys("o", "n", "p");
  await editor.holds("merged.conllu", lemma(SOUND));
  await editor.keys("u", "u");
  await editor.holds("merged.conllu", CONFLICT);
  await editor.keys("Home", "n", "n", "d", "Enter", "Shift+P");
  await editor.holds("merged.conllu", slip(SOUND));
});
