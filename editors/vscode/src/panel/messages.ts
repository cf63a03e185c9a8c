// The messages to and from the tree panel.

import type { Range, Target, Tree } from "../protocol";

export type ToPanel = { type: "tree"; tree: Tree | null } | { type: "export" };

export type FromPanel =
  | { type: "ready" }
  | { type: "reveal"; uri: string; range: Range }
  | { type: "reattach"; target: Target; head: number; deprel: string | null }
  | { type: "save"; svg: string };
