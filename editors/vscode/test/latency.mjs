// Times a key in the tree until the tree is drawn again, and fails if the 95th percentile misses its target.
// After `editors/check.sh vscode`, with a release build and `multi` installed: `node editors/vscode/test/latency.mjs`.

import { setTimeout as sleep } from "node:timers/promises";
import { Editor } from "./editor.mjs";

const TARGETS = { en: 50, multi: 100 };
const TEXTS = {
  en: [
    "The old ferry that carries the post to the island did not leave until the fog had lifted from the bay.",
    "When the bakery on the corner closed, our neighbours started to make their own bread at home.",
    "She told the children that the museum would open again in the spring, after the roof was mended.",
    "Nobody in the village could remember a winter with so much snow and so little wind.",
  ],
  multi: [
    "El viejo barco que lleva el correo a la isla no salió hasta que la niebla dejó libre la bahía.",
    "Cuando cerró la panadería de la esquina, nuestros vecinos empezaron a hacer su propio pan en casa.",
    "Ella dijo a los niños que el museo abriría otra vez en primavera, después de arreglar el tejado.",
    "Nadie en el pueblo podía recordar un invierno con tanta nieve y tan poco viento.",
  ],
};
const ROUNDS = Number(process.env.ROUNDS ?? 24);
/** Between keys, as for someone who types fast. */
const PAUSE = 200;
const WRITTEN = "an edit, until it is in the text";

/**
 * Runs in the panel. A key is drawn once the frame with its new tree has been painted, and done at the
 * frame after it has left the queue, which for an edit is when the text has changed too.
 */
function installClock() {
  const { document, MutationObserver, requestAnimationFrame } = globalThis;
  const isDone = () => document.body.getAttribute("aria-busy") !== "true";
  const isDrawn = () => isDone() || document.getElementById("tree").classList.contains("upcoming");
  const time = (start, isSo) =>
    new Promise((resolve) => {
      const observer = new MutationObserver(() => {
        if (!isSo()) return;
        observer.disconnect();
        requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - start)));
      });
      observer.observe(document.body, { attributeFilter: ["aria-busy"] });
      observer.observe(document.getElementById("tree"), { attributeFilter: ["class"] });
    });
  const start = ({ timeStamp }) => {
    globalThis.timing = Promise.all([time(timeStamp, isDrawn), time(timeStamp, isDone)]);
  };
  globalThis.addEventListener("keydown", start, true);
}

async function measure(model) {
  const files = { "text.txt": `${TEXTS[model].join("\n\n")}\n\n`.repeat(Math.ceil(ROUNDS / 4) + 1) };
  if (model === "multi") files["treebank-ls.toml"] = 'language = "es"\nbase = "multi"\n';
  const settings = { "files.autoSave": "off" };
  const editor = await Editor.start(files, { settings, hasMulti: model === "multi" });
  try {
    await editor.open("text.txt");
    await editor.command("Treebank: Convert to CoNLL-U");
    await editor.treeHasFocus();
    await editor.model.filter({ hasNotText: "%" }).waitFor();
    const frame = await (await editor.panel.locator("body").elementHandle()).ownerFrame();
    await frame.evaluate(installClock);
    await sleep(3000);
    const times = {};
    const time = async (kind, key, before = "") => {
      await editor.keys([before]);
      await sleep(PAUSE);
      await editor.keys(key);
      await sleep(PAUSE);
      const [drawn, done] = await frame.evaluate(() => globalThis.timing);
      (times[kind] ??= []).push(drawn);
      if (!["move", "sentence"].includes(kind)) (times[WRITTEN] ??= []).push(done);
      const refusals = await editor.panel.locator("#advice.refusal").allInnerTexts();
      if (refusals.length > 0) console.warn(`${kind}: ${refusals[0]}`);
    };
    for (let round = 0; round < ROUNDS; round++) {
      await time("move", "ArrowRight");
      await time("head", "Enter", `h${5 + (round % 7)}`);
      await time("undo", "u");
      await time("tag", "Enter", "tNOUN");
      await time("move", "ArrowRight");
      await time("relation", "Enter", "robl");
      await time("sentence", "]");
      await time("sentence", "[");
      await time("accept", "a");
    }
    return times;
  } finally {
    await editor.stop();
  }
}

function percentile(times, share) {
  return times.toSorted((a, b) => a - b)[Math.ceil(share * times.length) - 1];
}

console.log("| Model | Keys | Count | Median | 95th percentile | Target |\n|---|---|---|---|---|---|");
for (const model of process.argv.length > 2 ? process.argv.slice(2) : Object.keys(TARGETS)) {
  const { [WRITTEN]: written, ...times } = await measure(model);
  const { move, sentence, ...edits } = times;
  const totals = { "all that edit": Object.values(edits).flat() };
  totals.all = [...move, ...sentence, ...totals["all that edit"]];
  for (const [kind, all] of Object.entries({ ...times, ...totals, [WRITTEN]: written })) {
    const [median, slow] = [0.5, 0.95].map((share) => percentile(all, share));
    const isMiss = kind in totals && slow > TARGETS[model];
    const target = kind in totals ? `${TARGETS[model]} ms${isMiss ? ", missed" : ""}` : "";
    console.log(
      `| ${model} | ${kind} | ${all.length} | ${median.toFixed(0)} ms | ${slow.toFixed(0)} ms | ${target} |`,
    );
    if (isMiss) process.exitCode = 1;
  }
}
