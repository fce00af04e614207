// Which column each heading names, and what becomes of one that names none.
import { show } from "../schema/problem.js";
import { cellRefusal, keyOf, tableRefusal } from "./cell.js";
import type { Column } from "./column.js";
import type { Line } from "./grid.js";

/** A kind of table. */
export interface Layout {
  /** What it holds, and what tells it from the other kinds. */
  description: string;
  /** By the key of each of their names. */
  columns: Map<string, Column>;
  /** It needs a column from each of these. */
  needs: Column[][];
}

export function byKey(columns: Column[]): Map<string, Column> {
  return new Map(columns.flatMap((column) => column.names.map((name) => [keyOf(name), column])));
}

/** Whether so many typos, each a letter added, dropped, changed or swapped with the next, turn one into the other. */
function isWithin(a: string, b: string, typos: number): boolean {
  if (Math.abs(a.length - b.length) > typos) return false;
  let same = 0;
  while (same < a.length && a[same] === b[same]) same++;
  if (same === a.length && same === b.length) return true;
  const after = (inA: number, inB: number): boolean => isWithin(a.slice(same + inA), b.slice(same + inB), typos - 1);
  const isSwap = a[same] === b[same + 1] && a[same + 1] === b[same];
  return typos > 0 && (after(1, 1) || after(1, 0) || after(0, 1) || (isSwap && after(2, 2)));
}

/** A short name is soon another word: `id` is one letter from `bid`. A unit after a name, as in `premium ($)`, counts as no typo. */
function misspelt(heading: string, lacking: [string, Column][]): string | undefined {
  const typed = keyOf(heading).replace(/[([$€£%].*/, "");
  for (const typos of [0, 1, 2])
    for (const [key, { names }] of lacking)
      if (key.length >= [0, 3, 8][typos] && isWithin(typed, key, typos))
        return names.find((name) => keyOf(name) === key);
  return undefined;
}

/** Where each column stands. */
export function placeColumns({ row, cells }: Line, { description, columns, needs }: Layout): Map<Column, number> {
  const places = new Map<Column, number>();
  const unknown: string[] = [];
  for (const [place, heading] of cells.entries()) {
    const column = columns.get(keyOf(heading));
    const earlier = column && places.get(column);
    if (earlier !== undefined)
      throw cellRefusal({ row, heading }, `column ${earlier + 1}, ${show(cells[earlier])}, is the same: keep one.`);
    if (column) places.set(column, place);
    else unknown.push(heading);
  }
  const lacking = [...columns].filter(([, column]) => !places.has(column));
  for (const heading of unknown) {
    const meant = misspelt(heading, lacking);
    if (meant)
      throw cellRefusal(
        { row, heading },
        `this looks like ${show(meant)}. Name it just that, or something else to have it passed over.`,
      );
  }
  const unmet = needs.find((group) => !group.some((column) => places.has(column)));
  if (unmet)
    throw tableRefusal(
      `Row ${row}: the header has no column ${unmet.map(({ names }) => show(names[0])).join(" or ")}. Add it. The table was taken for ${description}.`,
    );
  return places;
}
