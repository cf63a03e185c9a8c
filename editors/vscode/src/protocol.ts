// The server's own messages, as docs/protocol.md describes them, and those to and from the tree panel.

export interface Position {
  line: number;
  character: number;
}

export interface Range {
  start: Position;
  end: Position;
}

export interface Doubt {
  code: string;
  message: string;
  head: number | null;
  deprel: string | null;
}

export interface Word {
  id: number;
  form: string;
  lemma: string | null;
  upos: string | null;
  head: number | null;
  deprel: string | null;
  proposed: ("upos" | "head" | "deprel")[];
  range: Range;
  doubts: Doubt[];
}

export interface Tree {
  uri: string;
  version: number;
  range: Range;
  sentId: string | null;
  text: string;
  rightToLeft: boolean;
  unreviewed: boolean;
  cursor: number | null;
  words: Word[];
  tokens: { first: number; last: number; form: string }[];
}

export interface DocumentStatus {
  uri: string;
  kind: "treebank" | "text";
  dialect: string | null;
  sentences: number;
  percent: number;
  mismatch: boolean;
  gold: { path: string; uas: number; las: number; words: number } | null;
}

export interface Status {
  model: { name: string; kind: string };
  sensitivity: "likely" | "all" | "off";
  learning: { stage: string; percent: number } | null;
  documents: DocumentStatus[];
}

export interface ModelEntry {
  name: string;
  kind: string;
  description: string;
  current: boolean;
}

/** A word in the very version of the sentence that the user saw. */
export interface Target {
  uri: string;
  version: number;
  position: Position;
  word: number;
}

export type ToPanel = { type: "tree"; tree: Tree | null } | { type: "export" };

export type FromPanel =
  | { type: "ready" }
  | { type: "reveal"; uri: string; range: Range }
  | { type: "reattach"; target: Target; head: number; deprel: string | null }
  | { type: "save"; svg: string };
