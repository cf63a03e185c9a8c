// The server's own messages. Generated from its types by `UPDATE_EXPECT=1 cargo test --lib generated`.

export type Position = { line: number; character: number };

export type Range = { start: Position; end: Position };

/** A word's number in its sentence, from 1. As a head, 0 is the root. */
export type WordId = number;

/** One of the decisions that an annotator makes about a word. */
export type Aspect = "head" | "deprel" | "upos" | "lemma" | "feats";

/** Which of the model's doubts are shown. */
export type Sensitivity = "likely" | "all" | "off";

export const SENSITIVITIES: Record<Sensitivity, string> = {
  likely: "Likely errors only",
  all: "Every disagreement with the model",
  off: "Only rules and gold files",
};

export type Command = "listModels" | "switchModel" | "learn" | "cancelLearning" | "setSensitivity" | "setGold" | "nextError" | "serveText" | "convertToConllu" | "reattach" | "acceptWord" | "acceptSentence" | "reparse" | "markReviewed" | "keep" | "takeGold" | "takeSide" | "splitWord" | "mergeWords" | "insertWord" | "deleteWord" | "makeToken" | "dissolveToken" | "splitSentence" | "joinSentences" | "renumber" | "repair" | "setCell" | "setEdge" | "setNote" | "acceptAndNext" | "findSentence" | "undo" | "redo" | "offer" | "setUp" | "search" | "findSimilar" | "rewrite" | "fixAll" | "downloadUdData";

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
  column?: Column | null,
  value?: string | null,
  old?: string | null,
  /** The `proposal` of the tree that the user sees. */
  proposal?: string | null,
  /** After surgery in an unreviewed sentence, parse it again around the pins. */
  reparse?: boolean | null,
  /** With a head that a doubt offers, make the other moves of that decision too. */
  whole?: boolean | null,
  /** Send `treebank-ls/upcoming` before the edit. */
  upcoming?: boolean | null,
  to?: Destination | null,
  language?: string | null,
  scope?: Scope | null,
  side?: Side | null,
};

/** A column that the product understands. */
export type Column = "FORM" | "LEMMA" | "UPOS" | "XPOS" | "FEATS" | "HEAD" | "DEPREL" | "DEPS" | "MISC";

export type Destination = "next" | "previous" | "unreviewed" | "doubt";

/** How much of the other annotation to take. */
export type Scope = "word" | "sentence";

/** One of two annotations of the same text. Beside a gold file, that is theirs. */
export type Side = "ours" | "theirs";

/** What a command did. */
export type Done = {
  title: string,
  /** The edit was sent, but the client has not yet said whether it made it. */
  unconfirmed?: boolean,
  /** The cells that changed besides the one that was set. */
  moved?: Array<Cell>,
  /** Where the tree should go now. */
  next?: Place,
};

/** What a command is about to do, so that a tree need not wait for the editor. */
export type Upcoming = {
  done: Done,
  /** The tree to show after it. It has no `version`, and no doubts that rest on other sentences. */
  tree: Tree,
};

export type Cell = {
  word: WordId,
  column: Column,
};

/** A sentence by its start and perhaps a word of it. */
export type Place = {
  position: Position,
  word: WordId | null,
};

export type Offer = {
  /** UD's code, if the language could be told. */
  language: string | null,
  /** The question to put to the user, with the size of any download. */
  message: string,
};

export type Choice = {
  /** The whole cell, for `setCell`. */
  value: string,
  label: string,
  meaning: string | null,
  probability: number | null,
  current: boolean,
};

export type ModelEntry = {
  name: string,
  /** Unknown for a file that is not in use. */
  kind: string | null,
  description: string,
  current: boolean,
  /** A heading for a picker. The entries of one group stand together. */
  group: string,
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
  /** Changes whenever a cell that is shown does. */
  proposal: string,
  translations: Array<Translation>,
  note: string | null,
  emptyNodes: Array<EmptyNode>,
  /** The columns that can be set here. */
  columns: Array<Column>,
  other: Other | null,
};

/** Another annotation of the sentence: the gold file's or the other side of a merge conflict. */
export type Other = {
  /** Whether `takeSide` takes it. Otherwise `takeGold` does. */
  conflict: boolean,
  /** How the two differ as a whole. */
  summary: string,
  /** The arcs that only it has in monospaced text: one line a word and all of one width. */
  arcs: Array<string>,
  /** The lines that only one side has and that no word's `differences` cover. */
  lines: Array<SideLine>,
};

export type SideLine = {
  side: Side,
  text: string,
};

/** A cell that the other annotation has otherwise. Where the head differs the relation goes with it. */
export type Difference = {
  column: Column,
  /** Its cell. */
  value: string,
  /** With a head, the difference is an arc. */
  head: WordId | null,
  /** The arc's relation, or what differs in the cell. */
  label: string,
  message: string,
  preference: Preference | null,
};

/** The model's probability for each side's value. */
export type Preference = {
  /** Neither, if they are about as likely or both unlikely. */
  favours: Side | null,
  ours: number,
  theirs: number,
};

export type Word = {
  id: WordId,
  form: string,
  lemma: string | null,
  upos: string | null,
  /** 0 is the root. Half-typed heads need not form a tree. */
  head: WordId | null,
  deprel: string | null,
  /** The cells that are the model's proposals, and not yet in the file. */
  proposed: Array<Aspect>,
  /** The FORM cell, or the word in plain text. */
  range: Range,
  doubts: Array<Doubt>,
  xpos: string | null,
  feats: string | null,
  /** Without the server's own marks. */
  misc: string | null,
  gloss: string | null,
  edges: Array<Edge>,
  /** The cells that the model chose, and may choose again. The others are the user's. */
  guessed: Array<Column>,
  /** Those of them that it is unsure of. */
  unsure: Array<Column>,
  differences: Array<Difference>,
  /** What the last search matches: FORM for the word and DEPREL for its arc. */
  matched: Array<Column>,
};

/** A multiword token. */
export type Token = {
  first: number,
  last: number,
  form: string,
};

export type Translation = {
  key: string,
  text: string,
};

/** An edge of the enhanced graph. */
export type Edge = {
  /** A word, `0`, or an empty node such as `8.1`. */
  head: string,
  deprel: string,
  /** Whether it repeats the basic tree's head and relation. */
  basic: boolean,
};

export type EmptyNode = {
  id: string,
  form: string,
  edges: Array<Edge>,
};

export type Doubt = {
  code: string,
  message: string,
  /** With a head, the doubt is an alternative arc. */
  head: WordId | null,
  deprel: string | null,
  confidence: number | null,
};

export type Query = {
  /** A document of the project. */
  uri?: string,
  /** An empty one only ends the highlighting of the last. */
  request: string,
  /** The keys to group by. */
  by?: Array<string> | null,
  enhanced?: boolean | null,
};

export type Found = {
  request: string,
  by: Array<string>,
  count: number,
  sentences: number,
  /** The sentences that were left out since their rows cannot be read. */
  unreadable: number,
  /** The commonest first. Without keys there is at most one. */
  groups: Array<Group>,
};

export type Group = {
  /** One for each key. */
  values: Array<string>,
  count: number,
  /** The first of its matches. */
  hits: Array<Hit>,
};

export type Hit = {
  uri: string,
  /** The FORM of the word that the match is shown at. */
  range: Range,
  text: Array<Stretch>,
};

export type Stretch = {
  text: string,
  matched: boolean,
};

export type Rewrite = {
  /** A document of the project. */
  uri?: string,
  rules: string,
  /** The `key` of the preview that the user has accepted. */
  accept?: string | null,
  /** The server shows a short preview itself and asks. */
  ask?: boolean | null,
};

export type Preview = {
  key: string,
  /** How much changes, in words. */
  summary: string,
  /** A unified diff. It is empty if nothing changes. */
  diff: string,
  /** What is left as it was and why. */
  left: Array<string>,
  applied: boolean,
};

/** The model and the sensitivity are those of the project in which the user last worked. */
export type Status = {
  model: ModelStatus,
  sensitivity: Sensitivity,
  /** In that project, or else in any other. */
  learning: LearningStatus | null,
  /** The open documents that are served. */
  documents: Array<DocumentStatus>,
  /** Of the proposals in the sentences last reviewed. */
  kept: KeptStatus | null,
  /** Whether proposals have yet to learn from the latest review. That is too brief to show. */
  correcting: boolean,
};

export type ModelStatus = {
  name: string,
  kind: string,
  /** Rises whenever the model's proposals may have changed. */
  revision: number,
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
  reviewed: number,
  /** Sentences that are marked unreviewed or have gaps. */
  left: number,
};

/** The scores are in percent, over `words` aligned words. */
export type GoldStatus = {
  path: string,
  uas: number,
  las: number,
  words: number,
};

/** Of the UPOS, HEAD and DEPREL cells. */
export type KeptStatus = {
  percent: number,
  sentences: number,
};
