// The server's own messages. Generated from its types by `UPDATE_EXPECT=1 cargo test --lib generated`.

export type Position = { line: number; character: number };

export type Range = { start: Position; end: Position };

/** A word's number in its sentence, from 1. As a head, 0 is the root. */
export type WordId = number;

/** One of the three decisions that an annotator makes about a word. */
export type Aspect = "head" | "deprel" | "upos";

/** Which of the model's doubts are shown. */
export type Sensitivity = "likely" | "all" | "off";

export const SENSITIVITIES: Record<Sensitivity, string> = {
  likely: "Likely errors only",
  all: "Every disagreement with the model",
  off: "Only rules and gold files",
};

export type Command = "listModels" | "switchModel" | "learn" | "cancelLearning" | "setSensitivity" | "setGold" | "nextError" | "serveText" | "convertToConllu" | "reattach" | "acceptWord" | "acceptSentence" | "reparse" | "markReviewed" | "keep" | "takeGold" | "splitWord" | "mergeWords" | "insertWord" | "deleteWord" | "makeToken" | "dissolveToken" | "splitSentence" | "joinSentences" | "renumber" | "repair";

/** The argument of every command that concerns a document. */
export type Target = {
  uri: string,
  /** The cursor. */
  position?: Position,
  /** Or a selection. */
  range?: Range,
  /** If given, the command fails once the document has changed. */
  version?: number | null,
  /** A word of the sentence at `position`, in place of the word under the cursor. */
  word?: WordId | null,
  head?: WordId | null,
  deprel?: string | null,
  form?: string | null,
  forms?: Array<string> | null,
  before?: boolean | null,
  code?: string | null,
  gold?: string | null,
  serve?: boolean | null,
};

/** What a command did. */
export type Done = {
  title: string,
  /** The edit was sent, but the client has not yet said whether it made it. */
  unconfirmed?: boolean,
};

export type ModelEntry = {
  name: string,
  /** Unknown for a file that is not in use. */
  kind: string | null,
  description: string,
  current: boolean,
};

export type NextError = {
  uri: string,
  range: Range,
  code: string,
  message: string,
  confidence: number | null,
  remaining: number,
};

export type Tree = {
  uri: string,
  version: number | null,
  /** The sentence. Its start is a `position` for any command on it. */
  range: Range,
  sentId: string | null,
  text: string,
  rightToLeft: boolean,
  unreviewed: boolean,
  /** The word at the position. */
  cursor: WordId | null,
  /** Empty while a row is unreadable. */
  words: Array<Word>,
  tokens: Array<Token>,
  /** The tree in monospaced text, one line a word, in the order of `words`. */
  drawing: string,
};

export type Word = {
  id: WordId,
  form: string,
  lemma: string | null,
  upos: string | null,
  /** 0 is the root. Half-typed heads need not form a tree. */
  head: WordId | null,
  deprel: string | null,
  /** The cells that are the model's proposals for gaps. */
  proposed: Array<Aspect>,
  /** The FORM cell, or the word in plain text. */
  range: Range,
  doubts: Array<Doubt>,
};

/** A multiword token. */
export type Token = {
  first: number,
  last: number,
  form: string,
};

export type Doubt = {
  code: string,
  message: string,
  /** With a head, the doubt is an alternative arc. */
  head: WordId | null,
  deprel: string | null,
  confidence: number | null,
};

/** The model and the sensitivity are those of the project in which the user last worked. */
export type Status = {
  model: ModelStatus,
  sensitivity: Sensitivity,
  /** In that project, or else in any other. */
  learning: LearningStatus | null,
  /** The open documents that are served. */
  documents: Array<DocumentStatus>,
};

export type ModelStatus = {
  name: string,
  kind: string,
};

export type LearningStatus = {
  stage: string,
  percent: number,
};

export type DocumentStatus = {
  uri: string,
  kind: "treebank" | "text",
  dialect: string | null,
  sentences: number,
  /** How much is analysed; 100 when its findings are complete. */
  percent: number,
  /** The model of its own project. */
  model: ModelStatus,
  sensitivity: Sensitivity,
  /** Whether the model does not fit it. */
  mismatch: boolean,
  gold: GoldStatus | null,
};

/** The scores are in percent, over `words` aligned words. */
export type GoldStatus = {
  path: string,
  uas: number,
  las: number,
  words: number,
};
