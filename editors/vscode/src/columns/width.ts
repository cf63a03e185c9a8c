// How wide a cell is on the screen, and which part of a long one is shown.

/** The size of features, against that of the other cells. */
export const SMALL = 0.75;
/** A wider cell is shortened, so that HEAD and DEPREL after it stay on the screen. */
const WIDEST = 30;

/** Roughly how many characters of the editor's font a text is wide. */
export function width(text: string): number {
  if (/^[ -~]*$/.test(text)) return text.length;
  let sum = 0;
  for (const character of text) {
    if (/[\u1100-\u115f\u2e80-\ud7a3\uf900-\ufaff\uff01-\uff60\u{1f300}-\u{3ffff}]/u.test(character))
      sum += 5 / 3;
    else if (!/[\p{Mn}\p{Cf}]/u.test(character)) sum += 1;
  }
  return sum;
}

/** Features are set small. */
export function scale(cell: string): number {
  return /\w=\w/.test(cell) ? SMALL : 1;
}

/** The offsets between which a cell is shown: its start, or else the part around the cursor. */
export function shownPart(cell: string, cursor: number | undefined): [start: number, end: number] {
  const room = Math.floor(WIDEST / scale(cell));
  if (cell.length <= room) return [0, cell.length];
  // Each end that is cut gets an ellipsis.
  const isEarly = cursor === undefined || cursor < room - 8;
  const start = isEarly ? 0 : Math.min(cursor - room + 10, cell.length - room + 2);
  const whole = (offset: number): number => offset - Number(/[\udc00-\udfff]/.test(cell.charAt(offset)));
  return [whole(start), whole(start + room - 2)];
}
