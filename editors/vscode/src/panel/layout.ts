// Where the words and arcs of a tree go. Everything here runs from the first word to the last;
// the drawing mirrors it for right-to-left scripts.

export interface Arc {
  /** 0 is the root. */
  head: number;
  dependent: number;
  labelWidth: number;
}

export interface Placed {
  /** From 1, nearest the words. Arcs that overlap never share a level, whether they nest or cross. */
  level: number;
  headX: number;
  dependentX: number;
}

const WORD_GAP = 14;
/** Between the ends of two arcs at one word. */
const FOOT_GAP = 6;
/** Beside a label, for the arc's corners. */
const LABEL_MARGIN = 22;

function ends({ head, dependent }: Arc): [number, number] {
  return head === 0 ? [dependent, dependent] : [Math.min(head, dependent), Math.max(head, dependent)];
}

function shortestFirst<A extends Arc>(arcs: A[]): A[] {
  const length = (arc: Arc): number => (arc.head === 0 ? 1e6 : Math.abs(arc.head - arc.dependent));
  return arcs.toSorted((a, b) => length(a) - length(b));
}

/** Stacks one side's arcs. Each x is, so far, relative to its word's centre. */
function stack<A extends Arc>(arcs: A[]): (A & Placed)[] {
  const placed: (A & Placed)[] = [];
  for (const arc of shortestFirst(arcs)) {
    const [from, to] = ends(arc);
    const isUnder = (other: Arc): boolean => {
      const [a, b] = ends(other);
      return arc.head === 0 ? other.head !== 0 : a === b ? from <= a && a <= to : a < to && from < b;
    };
    const level = 1 + Math.max(0, ...placed.filter(isUnder).map((other) => other.level));
    placed.push({ ...arc, level, headX: 0, dependentX: 0 });
  }
  // An arc arrives at its word's centre. Those that leave stand beside it, the highest innermost.
  const feet = new Map<number, number>();
  for (const arc of placed.toSorted((a, b) => b.level - a.level)) {
    const side = arc.dependent < arc.head ? -1 : 1;
    const count = (feet.get(side * arc.head) ?? 0) + 1;
    feet.set(side * arc.head, count);
    arc.headX = arc.head === 0 ? 0 : side * count * FOOT_GAP;
  }
  return placed;
}

/** Places words of these widths, and the arcs above and below them, so that every label has room. */
export function layOut<A extends Arc>(
  widths: number[],
  sides: [A[], A[]],
): { centres: number[]; width: number; above: (A & Placed)[]; below: (A & Placed)[] } {
  const [above, below] = [stack(sides[0]), stack(sides[1])];
  const arcs = [...above, ...below];
  const centres: number[] = [];
  const centre = (word: number): number => centres[word - 1] ?? 0;
  let edge = 0;
  widths.forEach((width, index) => {
    const word = index + 1;
    const feet = arcs.filter((arc) => arc.head === word).map((arc) => arc.headX);
    const alone = arcs
      .filter((arc) => ends(arc).every((end) => end === word))
      .map((arc) => arc.labelWidth / 2);
    const reach = (side: number): number => Math.max(width / 2, ...alone, ...feet.map((foot) => side * foot));
    const ending = arcs.filter((arc) => ends(arc)[0] < word && ends(arc)[1] === word);
    const needed = ending.map(
      (arc) => centre(ends(arc)[0]) + Math.abs(arc.headX) + arc.labelWidth + LABEL_MARGIN,
    );
    centres.push(Math.max(edge + WORD_GAP + reach(-1), ...needed));
    edge = centre(word) + reach(1);
  });
  for (const arc of arcs) {
    arc.dependentX = centre(arc.dependent);
    arc.headX = arc.head === 0 ? arc.dependentX : centre(arc.head) + arc.headX;
  }
  return { centres, width: edge + WORD_GAP, above, below };
}
