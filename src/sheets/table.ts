// A table's rows, as values by column.
import { type Fault, MOST_FAULTS, overLimit, PricingError, show } from "../schema/problem.js";
import type { Warning } from "../schema/responses.js";
import { aboutCell, type Cell, cellRefusal, tableRefusal } from "./cell.js";
import type { Column, Notation } from "./column.js";
import { Dates } from "./dates.js";
import type { Grid, Line } from "./grid.js";
import { type Layout, placeColumns } from "./header.js";
import { Numbers } from "./numbers.js";

/** Room for the legs of the largest basket. */
const MOST_CELL_LENGTH = 4000;

export class Row {
  constructor(
    private readonly table: Table,
    private readonly line: Line,
  ) {}

  get number(): number {
    return this.line.row;
  }

  cell(column: Column): Cell {
    const { places, headings } = this.table;
    const place = places.get(column);
    if (place === undefined) return { row: this.number, heading: column.names[0], text: "" };
    return { row: this.number, heading: headings[place], text: this.line.cells[place] ?? "" };
  }

  has(column: Column): boolean {
    return this.cell(column).text !== "";
  }

  /** Undefined if the cell is empty, or the table has no such column. */
  get<T>(column: Column<T>): T | undefined {
    const cell = this.cell(column);
    return cell.text === "" ? undefined : column.read(cell, this.table.notation);
  }

  need<T>(column: Column<T>): T {
    return (
      this.get(column) ?? this.refuse(column, "it is empty. Fill it in, or delete the row if it is a total or a note.")
    );
  }

  /** `what` names the thing of which this row has number `count`. */
  holdTo(column: Column, count: number, most: number, what: string): void {
    if (count > most)
      throw overLimit("", aboutCell(this.cell(column), `this is ${what} number ${count}`), most, "leave some out");
  }

  refuse(column: Column, detail: string): never {
    throw cellRefusal(this.cell(column), detail);
  }
}

export class Table {
  readonly headings: string[];
  readonly places: Map<Column, number>;
  readonly notation: Notation = { numbers: new Numbers(), dates: new Dates(), legs: 0 };
  readonly rows: Row[] = [];
  private readonly ignored: Warning[] = [];
  /** By what they warn of: the first place, and how many more there are. */
  private readonly doubts = new Map<string, { code: Warning["code"]; first: string; more: number }>();

  constructor(grid: Grid, layout: Layout) {
    const { header } = grid;
    this.headings = header.cells;
    this.places = placeColumns(header, layout);
    const read = [...this.places.values()];
    const isUsed = this.headings.map((heading) => heading !== "");
    grid.forEachRow((line) => {
      for (const [place, text] of line.cells.entries()) isUsed[place] ||= text !== "";
      if (read.some((place) => line.cells[place])) this.add(line);
    });
    if (this.rows.length === 0) throw tableRefusal(`Row ${header.row} is the header, and no row follows it: add some.`);
    this.notation.numbers.settle(header.separator);

    for (const [place, heading] of this.headings.entries()) {
      const detail = `Column ${heading ? `${show(heading)} is not known` : `${place + 1} has no name`}, and is passed over.`;
      if (isUsed[place] && !read.includes(place)) this.ignored.push({ code: "column-ignored", detail });
    }
    for (const line of header.above) {
      const row = new Row(this, line);
      if (layout.needs.every((group) => group.some((column) => row.has(column))) && /\d/.test(line.cells.join()))
        this.warn("unusual-input", row.cell(layout.needs[0][0]), "the row is above the header, and is passed over.");
    }
    const [, other] = this.notation.numbers.currencies.values();
    if (other) this.warn("unusual-input", other, "the table has more than one currency's sign. Nothing is converted.");
  }

  private add(line: Line): void {
    const row = new Row(this, line);
    let isShort = false;
    for (const [column, place] of this.places) {
      const cell = row.cell(column);
      const { length } = cell.text;
      if (length > MOST_CELL_LENGTH)
        throw overLimit("", aboutCell(cell, `it has ${length} characters`), MOST_CELL_LENGTH, "shorten it");
      if (length > 0) column.form.observe?.(cell, this.notation);
      if (place < line.cells.length || isShort) continue;
      isShort = true;
      this.warn("unusual-input", cell, "the row ends before it. Check that no cell has been left out or cut off.");
    }
    this.rows.push(row);
  }

  /** A warning that many rows share comes once. */
  warn(code: Warning["code"], cell: Cell, detail: string): void {
    const known = this.doubts.get(detail);
    if (known) known.more++;
    else this.doubts.set(detail, { code, first: aboutCell(cell, detail), more: 0 });
  }

  get warnings(): Warning[] {
    const doubts = [...this.doubts.values()].map(({ code, first, more }) => ({
      code,
      detail: more === 0 ? first : `${first} The same holds in ${more} more ${more === 1 ? "place" : "places"}.`,
    }));
    return [...this.ignored, ...doubts];
  }

  /** Goes on past a row that is refused, so that one refusal can name several. */
  forEachRow(visit: (row: Row) => void): void {
    const faults: Fault[] = [];
    for (const row of this.rows) {
      try {
        visit(row);
      } catch (error) {
        if (!(error instanceof PricingError) || error.code !== "invalid-request") throw error;
        if (faults.push(error.errors[0]) === MOST_FAULTS) break;
      }
    }
    if (faults.length > 0) throw new PricingError("invalid-request", faults);
  }
}

/** Is told the row that each deal, contract and fixing came from, and for a chain's smile the row of each quote. */
export type OnOrigin = (part: object, rows: number[]) => void;

/** Without the fields whose cells were empty. */
export function filled<T extends object>(fields: T): T {
  const result: Partial<T> = {};
  for (const key in fields) if (fields[key] !== undefined) result[key] = fields[key];
  return result as T;
}
