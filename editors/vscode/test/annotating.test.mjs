import assert from "node:assert/strict";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { after, before, test } from "node:test";
import { Editor, eventually, fixture } from "./editor.mjs";

const SOUND = fixture("sound.conllu");
const SLIP = SOUND.replace("6\tdet", "1\tdet");
const MARKUP = "<script>alert(1)</script>";

/** Each word hangs from the next but one, so that the arcs cross. */
function sentence(forms) {
  const head = (id) => (id === forms.length ? 0 : Math.min(id + 2, forms.length));
  const row = (form, id) => `${id}\t${form}\t_\tX\t_\t_\t${head(id)}\t${head(id) ? "dep" : "root"}\t_\t_\n`;
  return `${forms.map((form, index) => row(form, index + 1)).join("")}\n`;
}

let editor;

before(async () => {
  const files = {
    "gaps.conllu": fixture("gaps.conllu"),
    "story.txt": "The cat arrived.\n",
    "slip.conllu": SOUND,
    "models.conllu": SLIP,
    "panel.conllu": SLIP,
    "shapes.conllu": [
      sentence([MARKUP, "&amp;"]),
      sentence(["مەن", "كىتاب", "ئوقۇدۇم"]),
      sentence(Array.from({ length: 60 }, (_, index) => `w${index + 1}`)),
    ].join(""),
    "huge.conllu": SOUND.repeat(Math.ceil((51 << 20) / SOUND.length)),
  };
  // The files annotate the same sentence in several ways.
  editor = await Editor.start(files, { settings: { "treebank-ls.disable": ["inconsistent"] } });
});

after(() => editor?.stop());

/** A test that leaves a screenshot when it fails. */
function scenario(name, run) {
  test(name, async (context) => {
    try {
      await run();
    } catch (error) {
      const file = path.join(os.tmpdir(), `treebank-${name.replace(/\W+/g, "-")}.png`);
      await editor.page.screenshot({ path: file });
      context.diagnostic(`screenshot: ${file}`);
      await editor.page.keyboard.press("Escape");
      throw error;
    }
  });
}

const holds = (name, text) => eventually(() => assert.equal(editor.read(name), text));
const warnings = (count) =>
  eventually(async () => assert.equal(await editor.code.locator(".squiggly-warning").count(), count));
const arcs = (name) =>
  [...editor.read(name).matchAll(/\t([\d_]+)\t(\w+)\t_\t\S+\n/g)].map((arc) => `${arc[1]} ${arc[2]}`);
const hasArcs = (name, expected) => eventually(() => assert.equal(arcs(name).join(", "), expected));

scenario("a sentence without heads is annotated from the proposals", async () => {
  await editor.openServed("gaps.conllu");
  await editor.code.locator(".view-line", { hasText: /cat.*nsubj/ }).waitFor();
  await editor.goTo(4);
  await editor.command("Treebank: Accept Proposals for Sentence");
  await hasArcs("gaps.conllu", "2 det, 3 nsubj, 0 root, 3 punct");
  assert.match(editor.read("gaps.conllu"), /^# unreviewed = en$/m);
  await editor.command("Treebank: Mark Reviewed");
  await eventually(() => assert.doesNotMatch(editor.read("gaps.conllu"), /unreviewed/));
});

scenario("plain text gets suggestions once it is opted in, and can be converted", async () => {
  await editor.open("story.txt");
  await editor.command("Treebank: Parse This Text");
  await editor.code.locator(".view-line", { hasText: /cat.*nsubj/ }).waitFor();
  await editor.command("Treebank: Convert to CoNLL-U");
  await hasArcs("story.conllu", "2 det, 3 nsubj, 0 root, 3 punct");
  await editor.page.locator('.monaco-editor[data-uri$="/story.conllu"]').waitFor();
  assert.equal(editor.read("story.txt"), "The cat arrived.\n");
});

scenario("a mistyped head is flagged, and the quick fix mends it", async () => {
  const { keyboard } = editor.page;
  await editor.openServed("slip.conllu");
  await editor.goTo(7, SOUND.split("\n")[6].indexOf("6\tdet") + 1);
  await keyboard.press("Delete");
  await keyboard.press("Delete");
  await keyboard.type("1");
  await keyboard.press("Control+Space");
  await editor.page.locator(".suggest-widget.visible .monaco-list-row").first().waitFor();
  // Tab goes on to the next cell, even while completions are offered.
  await keyboard.press("Tab");
  await holds("slip.conllu", SLIP);
  await keyboard.press("Escape");
  await warnings(1);
  await keyboard.press("ArrowLeft");
  await keyboard.press("Control+.");
  await editor.page
    .locator(".action-widget .monaco-list-row.focused", { hasText: "Attach ‘a’ to ‘cat’" })
    .waitFor();
  await keyboard.press("Enter");
  await holds("slip.conllu", SOUND);
  await warnings(0);
});

scenario("columns line up", async () => {
  await editor.openServed("slip.conllu");
  await editor.code.locator(".view-line", { hasText: /PUNCT.*chased/ }).waitFor();
  await eventually(async () => {
    const relations = await editor.code
      .locator(".view-line span span", { hasText: /^(det|amod|obl|punct)$/ })
      .all();
    const starts = await Promise.all(relations.map(async (relation) => (await relation.boundingBox()).x));
    assert.equal(starts.length, 6);
    assert.ok(Math.max(...starts) - Math.min(...starts) < 4, String(starts));
  });
});

scenario("the palette switches models, and the findings follow", async () => {
  await editor.openServed("models.conllu");
  await warnings(1);
  for (const [name, description, count] of [
    ["en-x", "trigram tagger", 0],
    ["en", "", 1],
  ]) {
    await editor.command("Treebank: Switch Model…");
    const label = editor.page.locator(".label-name", { hasText: new RegExp(`^\\s*${name}$`) });
    await editor.page
      .locator(".quick-input-list .monaco-list-row", { has: label, hasText: description })
      .click();
    await eventually(async () => assert.equal((await editor.model.innerText()).trim(), name));
    await warnings(count);
  }
});

scenario("clicks in the tree panel reattach words", async () => {
  await editor.openServed("panel.conllu");
  await editor.showTree();
  await editor.panel.locator('.label.doubted[data-dependent="5"]').waitFor();
  await editor.panel.locator('.label.alternative[data-dependent="5"][data-head="6"]').click();
  await holds("panel.conllu", SOUND);
  await editor.panel.locator('.label.annotated[data-dependent="5"][data-head="6"]').waitFor();
  await editor.word(2).click();
  await editor.word(6).click();
  await holds("panel.conllu", SOUND.replace("3\tamod", "6\tamod"));
  await editor.panel.locator('.label[data-dependent="2"][data-head="6"]').waitFor();
});

scenario("the tree follows the cursor and the typing, keeps words as text, and exports", async () => {
  await editor.openServed("shapes.conllu");
  await editor.showTree();
  await editor.open("shapes.conllu");
  const forms = (expected) =>
    eventually(async () => assert.deepEqual(await editor.panel.locator(".form").allTextContents(), expected));
  await forms([MARKUP, "&amp;"]);
  await editor.goTo(2, 3);
  await editor.page.keyboard.type("x");
  await forms([MARKUP, "x&amp;"]);

  await editor.command("Treebank: Export Tree as SVG…");
  await eventually(async () =>
    assert.match(await editor.page.locator(".quick-input-box input").inputValue(), /\.svg$/),
  );
  await editor.page.locator(".quick-input-action .monaco-button", { hasText: "OK" }).click();
  await eventually(() =>
    assert.match(editor.read("shapes-tree.svg"), /^<svg xmlns=.*>&lt;script&gt;alert.*<\/svg>\n$/s),
  );
  assert.doesNotMatch(editor.read("shapes-tree.svg"), /var\(--/);

  await editor.open("shapes.conllu");
  await editor.goTo(4);
  await forms(["مەن", "كىتاب", "ئوقۇدۇم"]);
  assert.ok((await editor.word(1).boundingBox()).x > (await editor.word(3).boundingBox()).x);

  await editor.goTo(67);
  await editor.panel.locator('.word.current[data-word="60"]').waitFor();
  const { x } = await editor.word(60).boundingBox();
  assert.ok(x > 0 && x < editor.page.viewportSize().width, "the word at the cursor is out of view");
  const boxes = await editor.panel
    .locator("svg g > rect")
    .evaluateAll((all) => all.map((box) => box.getBoundingClientRect().toJSON()));
  const overlap = (a, b) => a.left < b.right && b.left < a.right && a.top < b.bottom && b.top < a.bottom;
  assert.ok(
    boxes.length >= 120 && !boxes.some((a) => boxes.some((b) => a !== b && overlap(a, b))),
    "labels or words overlap",
  );
});

scenario("a file that VS Code withholds is said to be unchecked", async () => {
  await editor.page.getByRole("treeitem", { name: "huge.conllu" }).click();
  await editor.page
    .locator(".notification-list-item-message", { hasText: "huge.conllu is not checked" })
    .waitFor();
  fs.rmSync(path.join(editor.folder, "huge.conllu"));
});
