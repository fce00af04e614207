// Which column each heading names, what the header lacks, and what becomes of a heading that names none.
import { PricingError, show } from "../schema/problem.js";
import type { TableHeader } from "../schema/sheet.js";
import { aboutCell, keyOf, type Line, NOT_AVAILABLE } from "./cell.js";
import type { Column } from "./column.js";
import type { Hint, Hints } from "./hints.js";

/** Of a header that a message quotes. */
const MOST_SHOWN = 30;

/** A kind of table. */
export interface Layout {
  kind: TableHeader["kind"];
  /** What it holds, and what tells it from the other kinds. */
  description: string;
  columns: Column[];
  /** It needs a column from each of these. */
  needs: Column[][];
  /** The columns whose lack a refusal offers to mend by `set`. */
  oftenSet?: Column[];
  /** A wide table has a column of `value` for each `label`, which is that column's heading. */
  wide?: { label: Column; value: Column };
  /** What to say of a heading that is not known, but could be taken for something that matters. */
  adviceOn?(heading: string, hints: Hints): string | undefined;
}

const indexes = new WeakMap<Layout, Map<string, Column>>();

/** By a name or a stand-in. */
export function columnOf(layout: Layout, name: string): Column | undefined {
  if (!indexes.has(layout)) {
    const keyed = (column: Column): [string, Column][] =>
      [...column.names, ...column.standIns].map((one) => [keyOf(one), column]);
    indexes.set(layout, new Map(layout.columns.flatMap(keyed)));
  }
  return indexes.get(layout)?.get(keyOf(name));
}

/** Whether so many typos, each a letter added, dropped, changed or swapped with the next, turn one into the other. */
export function isWithin(a: string, b: string, typos: number): boolean {
  if (Math.abs(a.length - b.length) > typos) return false;
  let same = 0;
  while (same < a.length && a[same] === b[same]) same++;
  if (same === a.length && same === b.length) return true;
  const after = (inA: number, inB: number): boolean => isWithin(a.slice(same + inA), b.slice(same + inB), typos - 1);
  const isSwap = a[same] === b[same + 1] && a[same + 1] === b[same];
  return typos > 0 && (after(1, 1) || after(1, 0) || after(0, 1) || (isSwap && after(2, 2)));
}

/** A heading's key, without a unit after it, as in `premium ($)`. */
export function stemOf(heading: string): string {
  return keyOf(heading).replace(/[([$€£%].*/, "");
}

/** A short name is soon another word: `id` is one letter from `bid`. */
function misspelt(heading: string, lacking: [key: string, name: string][]): string | undefined {
  const typed = stemOf(heading);
  for (const typos of [0, 1, 2])
    for (const [key, name] of lacking) if (key.length >= [0, 3, 8][typos] && isWithin(typed, key, typos)) return name;
  return undefined;
}

export function quoted(headings: string[]): string {
  return headings.slice(0, MOST_SHOWN).map(show).join(", ") + (headings.length > MOST_SHOWN ? ", …" : "");
}

/** A row, taken for the header of one kind of table. */
export class Header {
  /** Where each column stands. */
  readonly places = new Map<Column, number>();
  /** The columns that `set` fills. */
  readonly filled = new Map<Column, Hint>();
  /** The groups of `needs` of which it has no column. */
  readonly lacks: Column[][];
  /** The hints that it takes. */
  readonly used: Hint[] = [];
  private readonly read: Set<number>;
  private readonly repeats: [place: number, earlier: number][] = [];

  /** `renames` has the hint, if any, that names each heading. `series` has the places of a wide table's values. */
  constructor(
    readonly line: Line,
    readonly layout: Layout,
    readonly hints: Hints,
    readonly renames: (Hint | undefined)[],
    readonly series: number[] = [],
  ) {
    this.place();
    this.read = new Set([...this.places.values(), ...series]);
    for (const hint of hints.all) {
      const column = hint.option === "set" ? columnOf(layout, hint.name ?? "") : undefined;
      if (hint.option === "dates" || hint.option === "decimal") this.used.push(hint);
      else if (!column || hint.value === "") continue;
      else if (column !== layout.wide?.label && column !== layout.wide?.value) {
        this.filled.set(column, hint);
        this.used.push(hint);
      } else if (series.length === 1 && this.nameAt(series[0]) === hint.value) this.used.push(hint);
    }
    for (const [place, hint] of renames.entries())
      if (hint && (hint.value === "" || this.isRead(place))) this.used.push(hint);
    const { label, value } = layout.wide ?? {};
    this.lacks = layout.needs.filter(
      (group) => !group.some((column) => column === label || column === value || this.has(column)),
    );
  }

  private place(): void {
    const { layout, places, renames } = this;
    const keys = this.line.cells.map((_, place) => keyOf(this.nameAt(place)));
    const put = (column: Column, place: number): void => {
      const earlier = places.get(column);
      if (earlier === undefined) places.set(column, place);
      else this.repeats.push([place, earlier]);
    };
    for (const [place, key] of keys.entries()) {
      const column = columnOf(layout, key);
      if (column && (renames[place] || column.names.some((name) => keyOf(name) === key))) put(column, place);
    }
    for (const column of layout.columns) {
      if (places.has(column) || column.unless.some((other) => places.has(other))) continue;
      const standIn = column.standIns.map(keyOf).find((key) => keys.includes(key));
      if (standIn) for (const [place, key] of keys.entries()) if (key === standIn) put(column, place);
    }
  }

  /** A heading, or what `columns` says in its place. */
  nameAt(place: number): string {
    return this.renames[place]?.value ?? this.line.cells[place];
  }

  has(column: Column): boolean {
    return this.places.has(column) || this.filled.has(column);
  }

  isRead(place: number): boolean {
    return this.read.has(place);
  }

  /** Whether it has all that it needs, but perhaps the asset, which published files leave to their name. */
  get isKnown(): boolean {
    return this.lacks.every(([{ name }]) => name === "asset");
  }

  /** The places that are not read, and that the caller has not asked to pass over. */
  get unknown(): number[] {
    return [...this.line.cells.keys()].filter((place) => !this.isRead(place) && this.renames[place]?.value !== "");
  }

  private mendFor(group: Column[]): string {
    const { hints, layout } = this;
    const [{ name }] = group;
    const names = group.length > 2 ? ["NAME"] : group.map((column) => column.name);
    const mends = [`name its column with ${names.map((one) => hints.toName("HEADING", one)).join(" or ")}`];
    if (layout.oftenSet?.includes(group[0])) mends.unshift(`give it with ${hints.toSet(name)}`);
    return `It has no column ${group.map((column) => show(column.name)).join(" or ")}: ${mends.join(", or ")}.`;
  }

  /** All that it lacks, and how to mend that. */
  get shortfall(): string {
    const { line, layout, hints } = this;
    return [
      `Row ${line.row}: the header is ${quoted(line.cells)}.`,
      ...this.lacks.map((group) => this.mendFor(group)),
      ...(this.nameAt(0) === "" ? ["For the first column, which has none, leave HEADING empty."] : []),
      ...this.unknown.slice(0, MOST_SHOWN).flatMap((place) => layout.adviceOn?.(line.cells[place], hints) ?? []),
      `The table was taken for ${layout.description}.`,
    ].join(" ");
  }

  /** Refuses it, with all its faults at once. */
  check(): void {
    const { line, layout, hints } = this;
    const about = (place: number, detail: string): string =>
      aboutCell({ row: line.row, heading: line.cells[place] }, detail);
    const lacking = layout.columns
      .filter((column) => !this.places.has(column))
      .flatMap(({ names }) => names.map((name): [string, string] => [keyOf(name), name]));
    const faults = this.repeats.map(([place, earlier]) => {
      const same = keyOf(line.cells[place]) === keyOf(line.cells[earlier]);
      const mend = same ? "keep one" : `pass one over, as with ${hints.toName(line.cells[earlier])}`;
      return about(place, `column ${earlier + 1}, ${show(line.cells[earlier])}, is the same: ${mend}.`);
    });
    for (const place of this.unknown) {
      const heading = line.cells[place];
      const meant = !columnOf(layout, heading) && misspelt(heading, lacking);
      if (meant) {
        const mend = `Add ${hints.toName(heading, meant)} if it is, and ${hints.toName(heading)} if not.`;
        faults.push(about(place, `this looks like ${show(meant)}. ${mend}`));
      } else if (heading === NOT_AVAILABLE && line.numbers)
        faults.push(about(place, `the heading is an error. Mend it, or pass it over with ${hints.toName(heading)}.`));
    }
    const details = [...faults.slice(0, 9), ...(this.lacks.length > 0 ? [this.shortfall] : [])];
    if (details.length > 0)
      throw new PricingError(
        "invalid-request",
        details.map((detail) => ({ pointer: "", detail })),
      );
  }

  describe(): TableHeader {
    const { line, layout, series } = this;
    const columns = new Map([...this.places].map(([{ name }, place]) => [place, name]));
    for (const place of series) columns.set(place, `${layout.wide?.value.name} of ${this.nameAt(place)}`);
    return {
      kind: layout.kind,
      row: line.row,
      headings: line.cells.map((heading, place) => ({ heading, column: columns.get(place) })),
      lacks: this.lacks.map((group) => group.map(({ name }) => name)),
      columns: layout.columns.map(({ name }) => name).filter((name) => !/^\d/.test(name)),
    };
  }
}
