// Everything that can be done in the tree, with its keys. The help, the menu and the buttons are made from this.

import type { Column, Destination, Word } from "../protocol";
import type { Edits, PickedColumn } from "./edits";
import type { Sentence } from "./sentence";

export interface Action {
  group: "Move" | "Annotate" | "Words and sentences" | "Review" | "Gold and conflicts";
  /** As `keyName` has them. The first is the one that is shown. */
  keys: [string, ...string[]];
  title: string;
  /** The cell that it sets. */
  column?: Column;
  run: () => Promise<void> | void;
}

const SHOWN: Record<string, string | undefined> = {
  ArrowLeft: "←",
  ArrowRight: "→",
  ArrowUp: "↑",
  ArrowDown: "↓",
  "Ctrl+z": "Ctrl+Z",
  "Ctrl+y": "Ctrl+Y",
  "Ctrl+Z": "Ctrl+Shift+Z",
};

export function shownKey(key: string): string {
  return SHOWN[key] ?? key;
}

export function actions(sentence: Sentence, edits: Edits): Action[] {
  type Run = Action["run"];
  type Entry = [keys: Action["keys"], title: string, run: Run, column?: Column];
  const group = (name: Action["group"], ...entries: Entry[]): Action[] =>
    entries.map(([keys, title, run, column]) => ({ group: name, keys, title, run, column }));
  const onWord =
    (run: (word: Word) => ReturnType<Run>): Run =>
    () =>
      sentence.word && !sentence.isStale ? run(sentence.word) : undefined;
  const step = (right: number): Run =>
    onWord(({ id }) => sentence.select(id + (sentence.tree?.rightToLeft ? -right : right)));
  const dependent = ({ id }: Word): void =>
    sentence.select(sentence.tree?.words.find(({ head }) => head === id)?.id);
  const go =
    (to: Destination, otherwise: string): Run =>
    () =>
      sentence.run("findSentence", { to, version: null }, otherwise);
  const history =
    (command: "undo" | "redo"): Run =>
    () =>
      sentence.run(command, { version: null, word: null }, `There is nothing to ${command}.`);
  const cell = (key: string, title: string, column: PickedColumn): Entry => [
    [key],
    title,
    onWord((word) => edits.cell(word, column)),
    column,
  ];
  return [
    ...group(
      "Move",
      [["ArrowLeft"], "Word to the left", step(-1)],
      [["ArrowRight"], "Word to the right", step(1)],
      [["ArrowUp"], "Its head", onWord(({ head }) => sentence.select(head))],
      [["ArrowDown"], "Its first dependent", onWord(dependent)],
      [["Home"], "First word", () => sentence.select(1)],
      [["End"], "Last word", () => sentence.select(sentence.tree?.words.length)],
      [["]", "PageDown"], "Next sentence", go("next", "This is the last sentence.")],
      [["[", "PageUp"], "Previous sentence", go("previous", "This is the first sentence.")],
    ),
    ...group(
      "Annotate",
      [["h"], "Head", onWord((word) => edits.head(word)), "HEAD"],
      cell("r", "Relation", "DEPREL"),
      cell("t", "UPOS", "UPOS"),
      cell("x", "XPOS", "XPOS"),
      cell("l", "Lemma", "LEMMA"),
      cell("f", "Features", "FEATS"),
      cell("w", "Form", "FORM"),
      cell("m", "MISC", "MISC"),
      [["e"], "Enhanced edges", onWord((word) => edits.edges(word)), "DEPS"],
    ),
    ...group(
      "Words and sentences",
      [["s"], "Split the word", onWord((word) => edits.split(word))],
      [["J"], "Merge with the next word", onWord(() => edits.surgery("mergeWords"))],
      [["M"], "Make or dissolve a multiword token", onWord((word) => edits.token(word))],
      [["i"], "Insert a word after", onWord((word) => edits.insert(word, false))],
      [["I"], "Insert a word before", onWord((word) => edits.insert(word, true))],
      [["D"], "Delete the word", onWord(() => edits.surgery("deleteWord"))],
      [["S"], "Start a new sentence here", onWord(() => edits.surgery("splitSentence"))],
      [["&"], "Join with the next sentence", onWord(() => edits.surgery("joinSentences"))],
    ),
    ...group(
      "Review",
      [
        ["a"],
        "Accept, and go on",
        onWord(() => sentence.run("acceptAndNext", { proposal: sentence.tree?.proposal })),
      ],
      [["n"], "Next doubt", go("doubt", "Nothing else is in doubt.")],
      [["N"], "Next unreviewed sentence", go("unreviewed", "No other sentence is left to review.")],
      [["y"], "Take the suggested arc", onWord((word) => edits.takeAlternative(word))],
      [["K"], "Keep as annotated", onWord(() => sentence.run("keep"))],
      [["c"], "Note on the sentence", onWord(() => edits.note())],
      [["u", "Ctrl+z"], "Undo", history("undo")],
      [["Ctrl+y", "Ctrl+Z"], "Redo", history("redo")],
    ),
    ...group(
      "Gold and conflicts",
      [["o"], "Take the other side for the word", onWord(() => edits.takeSide("theirs", "word"))],
      [["O"], "Take it for the sentence", onWord(() => edits.takeSide("theirs", "sentence"))],
      [["p"], "Take ours for the word", onWord(() => edits.takeSide("ours", "word"))],
      [["P"], "Take ours for the sentence", onWord(() => edits.takeSide("ours", "sentence"))],
      [["d"], "Take a side for one cell", onWord((word) => edits.difference(word))],
    ),
  ];
}
