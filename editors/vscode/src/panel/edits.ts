// The edits: what each asks of the user, and the command that it sends for the selected word.

import type { Column, Command, Edge, Scope, Side, Target, Word } from "../protocol";
import type { Aim, Aiming } from "./aim";
import { quoted } from "./dom";
import type { Picker } from "./picker";
import type { Row } from "./ranking";
import { alternatives, cellText, edgeText, nodeIds } from "./scene";
import type { Sentence } from "./sentence";

const NAMES = {
  FORM: "Form",
  LEMMA: "Lemma",
  UPOS: "UPOS",
  XPOS: "XPOS",
  FEATS: "Features",
  DEPREL: "Relation",
  MISC: "MISC",
} satisfies Partial<Record<Column, string>>;

export type PickedColumn = keyof typeof NAMES;

function asTyped(text: string): Row[] {
  return text ? [{ value: text, label: text, meaning: "as typed" }] : [];
}

function orEmpty(text: string, meaning: string): Row[] {
  return text ? asTyped(text) : [{ value: "", label: "_", meaning }];
}

function typedFeatures(text: string, { feats }: Word): Row[] {
  if (!text || text === "_" || !feats) return asTyped(text);
  const added = { value: `${feats}|${text}`, label: text, meaning: "added to the others" };
  const alone = { value: text, label: text, meaning: "in place of the others" };
  return text.includes("|") ? [alone, added] : [added, alone];
}

export class Edits {
  constructor(
    private readonly sentence: Sentence,
    private readonly picker: Picker,
    private readonly aim: Aim,
  ) {}

  /** Says why not, if not. */
  private canSet(column: Column): boolean {
    const can = this.sentence.tree?.columns.includes(column) ?? false;
    if (!can) this.sentence.say(`${column} cannot be set in this file.`, true);
    return can;
  }

  cell(word: Word, column: PickedColumn): void {
    if (!this.canSet(column)) return;
    const isFree = ["FORM", "LEMMA", "MISC"].includes(column);
    const unlisted = (text: string): Row[] => {
      if (column === "FEATS") return typedFeatures(text, word);
      return isFree && column !== "FORM" ? orEmpty(text, "empty") : asTyped(text);
    };
    const described = (row: Row): Row =>
      column === "FEATS" && row.current && row.value !== row.label
        ? { ...row, meaning: ["Enter removes it", row.meaning].filter(Boolean).join(" · ") }
        : row;
    const hasRows = column !== "FORM" && column !== "MISC";
    this.picker.open({
      title: `${NAMES[column]} of ${quoted(word.form)}`,
      rows: hasRows ? this.sentence.choices(column).then((rows) => rows.map(described)) : [],
      text: isFree ? (cellText(word, column) ?? "") : undefined,
      unlisted,
      take: (value) => this.sentence.run("setCell", { column, value: value || "_" }),
    });
  }

  private startAim(word: Word, aiming: Omit<Aiming, "dependent" | "start">, start = word.id): void {
    const { ids, take } = aiming;
    this.aim.start({
      ...aiming,
      dependent: String(word.id),
      ids: this.sentence.tree?.rightToLeft ? ids.toReversed() : ids,
      start: String(start),
      take: (head) =>
        head === "0" || ids.includes(head)
          ? take(head)
          : this.sentence.say(`There is no word ${head}.`, true),
    });
  }

  head(word: Word): void {
    if (!this.canSet("HEAD")) return;
    const aiming = {
      title: `The head of ${quoted(word.form)}`,
      ids: this.sentence.tree?.words.map(({ id }) => String(id)) ?? [],
      likely: this.sentence.choices("HEAD"),
      takesRootAtOnce: true,
      take: (value: string) => this.sentence.run("setCell", { column: "HEAD", value }),
    };
    this.startAim(word, aiming, word.head ?? word.id);
  }

  takeAlternative(word: Word): Promise<void> | void {
    const [arc] = alternatives(word);
    if (!arc) return this.sentence.say(`No other arc is suggested for ${quoted(word.form)}.`);
    const { head, deprel } = arc;
    return this.sentence.run("setCell", { column: "HEAD", value: String(head), deprel, whole: true });
  }

  takeSide(side: Side, scope: Scope, column?: Column): Promise<void> | void {
    if (this.sentence.tree?.other?.conflict) return this.sentence.run("takeSide", { side, scope, column });
    if (side === "theirs") return this.sentence.run("takeGold", { scope, column });
    return this.sentence.say("There is no merge conflict here. K keeps a word that differs from gold.", true);
  }

  difference(word: Word): void {
    if (word.differences.length === 0)
      return this.sentence.say(`Nothing differs on ${quoted(word.form)}.`, true);
    const isConflict = this.sentence.tree?.other?.conflict;
    const sides: Side[] = isConflict ? ["theirs", "ours"] : ["theirs"];
    const rows = word.differences.flatMap(({ column, value, preference }) =>
      sides.map((side) => ({
        side,
        column,
        value: `${column} ${side}`,
        label: `${column} ${isConflict ? side : "gold"}`,
        meaning: side === "theirs" ? value : (cellText(word, column) ?? "_"),
        probability: preference?.[side],
      })),
    );
    this.picker.open({
      title: `Take for ${quoted(word.form)}`,
      rows,
      take: (value) => {
        const row = rows.find((one) => one.value === value);
        return row && this.takeSide(row.side, "word", row.column);
      },
    });
  }

  edges(word: Word): void {
    if (word.edges.length === 0) return this.addEdge(word);
    const rows = word.edges.flatMap((edge) =>
      ["Relabel", "Remove"].map((verb) => ({
        value: `${verb} ${edgeText(edge)}`,
        label: `${verb} ${edgeText(edge)}`,
        meaning: this.sentence.wordAt(Number(edge.head))?.form,
      })),
    );
    this.picker.open({
      title: `Enhanced edges of ${quoted(word.form)}`,
      rows: [{ value: "", label: "Add an edge" }, ...rows],
      take: (value) => {
        const edge = word.edges.find((one) => value.endsWith(` ${edgeText(one)}`));
        if (!edge) return this.addEdge(word);
        if (value.startsWith("Relabel")) return this.labelEdge(word, edge.head, edge);
        return this.sentence.run("setEdge", { old: edgeText(edge) });
      },
    });
  }

  addEdge(word: Word): void {
    const { tree } = this.sentence;
    if (!tree || !this.canSet("DEPS")) return;
    const title = `An enhanced head for ${quoted(word.form)}`;
    this.startAim(word, { title, ids: nodeIds(tree), take: (head) => this.labelEdge(word, head) });
  }

  private labelEdge(word: Word, head: string, old?: Edge): void {
    const choices = this.sentence.choices("DEPREL", /^\d+$/.test(head) ? Number(head) : undefined);
    this.picker.open({
      title: `Enhanced relation of ${quoted(word.form)} to ${head}`,
      rows: choices.then((rows) => rows.map((row) => ({ ...row, current: row.value === old?.deprel }))),
      unlisted: asTyped,
      take: (deprel) =>
        this.sentence.run("setEdge", { old: old && edgeText(old), value: `${head}:${deprel}` }),
    });
  }

  note(): void {
    this.picker.open({
      title: "Note on this sentence",
      text: this.sentence.tree?.note ?? "",
      unlisted: (text) => orEmpty(text, "no note"),
      take: (value) => this.sentence.run("setNote", { value }),
    });
  }

  surgery(command: Command, fields: Partial<Target> = {}): Promise<void> {
    return this.sentence.run(command, { ...fields, reparse: true });
  }

  split({ form }: Word): void {
    const cuts = [...new Intl.Segmenter().segment(form)].slice(1).map(({ index }) => index);
    if (cuts.length === 0) return this.sentence.say(`${quoted(form)} is too short to split.`, true);
    this.picker.open({
      title: `Split ${quoted(form)} after…`,
      rows: cuts.map((cut) => {
        const earlier = form.slice(0, cut);
        return { value: earlier, label: earlier, meaning: `then ${quoted(form.slice(cut))}` };
      }),
      take: (earlier) => this.surgery("splitWord", { form: earlier }),
    });
  }

  insert(word: Word, before: boolean): void {
    this.picker.open({
      title: `New word ${before ? "before" : "after"} ${quoted(word.form)}`,
      text: "",
      unlisted: asTyped,
      take: (form) => this.surgery("insertWord", { form, before }),
    });
  }

  token({ id, form }: Word): Promise<void> | void {
    const isInToken = this.sentence.tree?.tokens.some(({ first, last }) => first <= id && id <= last);
    if (isInToken) return this.surgery("dissolveToken");
    const next = this.sentence.wordAt(id + 1)?.form;
    const meaning = (text: string): string =>
      /\s/.test(text) || !next
        ? `the words of ${quoted(form)}`
        : `one token for ${quoted(form)} and ${quoted(next)}`;
    this.picker.open({
      title: `Type the words of ${quoted(form)} with spaces, or one token for it and the next`,
      text: form + (next ?? ""),
      unlisted: (text) => (text ? [{ value: text, label: text, meaning: meaning(text) }] : []),
      take: (text) =>
        this.surgery("makeToken", /\s/.test(text) ? { forms: text.split(/\s+/) } : { form: text }),
    });
  }
}
