// Which rows of a picker match what is typed, and in what order.

export interface Row {
  value: string;
  label: string;
  meaning?: string | null;
  probability?: number | null;
  current?: boolean;
  /** The key that does the same. */
  key?: string;
}

/** Lower is better: the whole label, its start, the start of a part, anywhere, then the meaning. */
function rank({ label, meaning }: Row, typed: string): number {
  const [name, text] = [label.toLowerCase(), typed.toLowerCase()];
  const starts = (whole: string): boolean => {
    const parts = whole.split(/[^\p{L}\p{N}]+/u);
    return text.split(/\s+/).every((piece) => parts.some((part) => part.startsWith(piece)));
  };
  const tests = [
    label === typed,
    name === text,
    name.startsWith(text),
    starts(name),
    name.includes(text),
    starts(meaning?.toLowerCase() ?? ""),
  ];
  return tests.indexOf(true);
}

/** Rows that match equally well stay in the server's order, but for whole cells of features, which come last. */
export function matching(rows: Row[], typed: string): Row[] {
  if (!typed) return rows;
  // Typing `Number=Plur` should change that feature, and not drop the others.
  const isWholeCell = (row: Row): number => Number(row.label.includes("=") && row.label === row.value);
  return rows
    .map((row) => ({ row, place: rank(row, typed) }))
    .filter(({ place }) => place >= 0)
    .sort((a, b) => a.place - b.place || isWholeCell(a.row) - isWholeCell(b.row))
    .sort((a, b) => Number(a.row.label.includes("|")) - Number(b.row.label.includes("|")))
    .map(({ row }) => row);
}
