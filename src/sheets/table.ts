// A table's rows, as values by column.
import { type Fault, MOST_FAULTS, overLimit, PricingError, show } from "../schema/problem.js";
import type { Warning } from "../schema/responses.js";
import { aboutCell, type Cell, cellRefusal, type Line } from "./cell.js";
import { type Column, type Notation, notationOf, readAlone } from "./column.js";
import type { Header } from "./header.js";
import { holdToLimits, type Size } from "./size.js";

/** Room for the legs of the largest basket. */
const MOST_CELL_LENGTH = 4000;
const MOST_ROWS_NAMED = 20;

const TOTAL = /^(?:(?:grand |sub-? ?)?totals?|(?:weighted )?average)(?:$|[ :])| totals?:?$/i;
const DIGITS_OF_UNIT = /m3|^\W*000/gi;

/** A file's or a sheet's rows, and which of them is the header. */
export interface Grid {
  header: Header;
  above: Line[];
  /** The header's last row, as it may take several. */
  lastRow: number;
  /** A workbook has none. */
  separator?: string;
  /** Visits each row under the header's first that is not empty. */
  forEachRow(visit: (line: Line) => void): void;
}

/** Each value of a wide table is a row of its own, as if its heading stood beside it. */
export class Row {
  /** `series` is the place of that value. */
  constructor(
    private readonly table: Table,
    readonly line: Line,
    private readonly series?: number,
  ) {}

  get number(): number {
    return this.line.row;
  }

  /** As the table has it, whatever `set` says. */
  ownCell(column: Column): Cell {
    const { line, series } = this;
    const { header } = this.table;
    const { wide } = header.layout;
    if (series !== undefined && column === wide?.label)
      return { row: header.line.row, heading: header.line.cells[series], text: header.nameAt(series) };
    const place = column === wide?.value ? series : header.places.get(column);
    if (place === undefined) return { row: line.row, heading: column.name, text: "" };
    const text = line.cells[place] ?? "";
    const heading = header.line.cells[place];
    return { row: line.row, heading, text: column.form.isEmpty?.(text) ? "" : text, isNumber: line.numbers?.[place] };
  }

  cell(column: Column): Cell {
    const own = this.ownCell(column);
    return (own.text === "" && this.table.defaults.get(column)?.cell) || own;
  }

  /** The places that may give a cell's unit: its heading, the row of units under that, and its own format. */
  unitsOf(column: Column): Cell[] {
    const { header, units } = this.table;
    const place = header.places.get(column);
    if (place === undefined) return [];
    const heading = header.line.cells[place];
    return [
      { row: header.line.row, heading, text: heading },
      { row: units?.row ?? 0, heading, text: units?.cells[place] ?? "" },
      { row: this.number, heading, text: this.line.units?.[place] ?? "" },
    ];
  }

  has(column: Column): boolean {
    return this.cell(column).text !== "";
  }

  hasOwn(column: Column): boolean {
    return this.ownCell(column).text !== "";
  }

  /** Undefined if the cell is empty, or the table has no such column, and nothing is set. */
  get<T>(column: Column<T>): T | undefined {
    const cell = this.ownCell(column);
    if (cell.text === "") return this.table.defaults.get(column)?.value as T | undefined;
    return column.read(cell, this.table.notation);
  }

  need<T>(column: Column<T>): T {
    const value = this.get(column);
    if (value !== undefined) return value;
    const { header } = this.table;
    if (header.has(column)) this.refuse(column, "it is empty. Fill it in, or delete the row if it is a note.");
    const [name, set] = [header.hints.toName("HEADING", column.name), header.hints.toSet(column.name)];
    this.refuse(
      column,
      `the row needs it, and the table has none: name its column with ${name}, or give it with ${set}.`,
    );
  }

  /** `what` names the thing of which this row has number `count`. */
  holdTo(column: Column, count: number, most: number, what: string): void {
    if (count > most)
      throw overLimit("", aboutCell(this.cell(column), `this is ${what} number ${count}`), most, "leave some out");
  }

  refuse(column: Column, detail: string): never {
    const cell = this.cell(column);
    throw cellRefusal(cell, cell.option ? `in row ${this.number}, ${detail}` : detail);
  }
}

function hasDigit(text = ""): boolean {
  return /\d/.test(text);
}

/** 70.1, ($0.40) and USD 70 do. A comment such as "Added 2 trades" does not. */
function startsAsFigure(text: string): boolean {
  return /^\W*(?:[A-Z]{1,3}\W*)?\d/.test(text);
}

/** Why a kind of table passes a row over, if it does. */
export type PassOver = (row: Row) => string | undefined;

export class Table {
  readonly header: Header;
  readonly notation: Notation;
  /** What `set` gives. */
  readonly defaults = new Map<Column, { cell: Cell; value: unknown }>();
  readonly rows: Row[] = [];
  /** The row of units under the header. */
  units?: Line;
  /** The places that hold something and are not read. */
  readonly unread: number[];
  /** The places of the columns of dates. */
  private readonly dates: number[];
  /** The places of a wide table's values. A column of words, such as their source, is not among them. */
  private readonly series = new Set<number>();
  /** By the reason. */
  private readonly passedOver = new Map<string, number[]>();
  /** By what they warn of: the first place, and how many more there are. */
  private readonly doubts = new Map<string, { code: Warning["code"]; first: string; more: number }>();

  constructor(
    grid: Grid,
    private readonly size: Size,
    private readonly passOver?: PassOver,
  ) {
    const { header, lastRow } = grid;
    const { hints, line: top } = header;
    this.header = header;
    this.notation = notationOf(hints);
    this.dates = this.placesOf("dates");
    for (const [column, hint] of header.filled) {
      const cell = {
        row: 0,
        heading: column.name,
        option: hints.written(hint),
        text: hint.value,
        isNumber: hint.isNumber,
      };
      this.defaults.set(column, { cell, value: readAlone(column, cell, hints) });
    }

    const lines: Line[] = [];
    const isUsed = top.cells.map((heading) => heading !== "");
    const series = new Set(header.series);
    grid.forEachRow((line) => {
      if (line.row <= lastRow) {
        this.skip(line, "part of the header");
        return;
      }
      for (const [place, text] of line.cells.entries()) {
        isUsed[place] ||= text !== "";
        if (series.has(place) && startsAsFigure(text)) this.series.add(place);
      }
      if (line.cells.some((text, place) => text && header.isRead(place))) lines.push(line);
    });
    const read = new Set([...header.places.values(), ...this.series]);
    this.unread = [...isUsed.keys()].filter((place) => isUsed[place] && !read.has(place));
    const lastRead = Math.max(...read);
    for (const line of lines) {
      const reason = this.add(line, line === lines[0]);
      if (reason) this.skip(line, reason);
      // A workbook stores no empty cells.
      else if (line.cells.length <= lastRead && !line.numbers) this.warnOfShortRow(line, read);
    }
    size.rows += this.rows.length;
    this.notation.numbers.settle(grid.separator);

    for (const line of grid.above) this.checkTitle(new Row(this, line));
    const [, other] = this.notation.numbers.currencies.values();
    if (other) this.warn("unusual-input", other, "the table has more than one currency's sign. Nothing is converted.");
  }

  private placesOf(holds: "numbers" | "dates"): number[] {
    return [...this.header.places].flatMap(([{ form }, place]) => (form.holds === holds ? place : []));
  }

  /** A counterparty may be called Total, but its deal has dates. */
  private isTotal({ cells }: Line): boolean {
    const { dates } = this;
    const label = [cells.findIndex(Boolean), ...dates].find((place) => TOTAL.test(cells[place] ?? ""));
    return (
      label !== undefined && dates.length > 0 && dates.every((place) => place === label || !hasDigit(cells[place]))
    );
  }

  /** Words where the figures should be, and no figure anywhere. */
  private isUnits({ cells }: Line): boolean {
    const { header } = this;
    const hasWords = [...this.placesOf("numbers"), ...header.series].some((place) => cells[place]);
    return hasWords && !cells.some((text, place) => header.isRead(place) && hasDigit(text.replace(DIGITS_OF_UNIT, "")));
  }

  /** Gives the reason, if it passes the line over. */
  private add(line: Line, isFirst: boolean): string | undefined {
    if (this.isTotal(line)) return "totals";
    if (isFirst && this.isUnits(line)) {
      this.units = line;
      return "units";
    }
    const { places, layout } = this.header;
    const row = new Row(this, line);
    for (const [column, place] of places) if (line.cells[place]) this.observe(row, column);
    const rows = layout.wide ? this.valuesOf(line, layout.wide.value) : [row];
    const reason = rows.length === 0 ? "no value" : this.passOver?.(row);
    if (reason) return reason;
    this.rows.push(...rows);
    holdToLimits(this.size.rows + this.rows.length, 0, 0, this.size.mostHeapBytes);
    return undefined;
  }

  private valuesOf(line: Line, value: Column): Row[] {
    const rows = line.cells.flatMap((text, place) =>
      text && this.series.has(place) ? new Row(this, line, place) : [],
    );
    for (const row of rows) this.observe(row, value);
    return rows.filter((row) => row.hasOwn(value));
  }

  private warnOfShortRow({ row, cells }: Line, read: Set<number>): void {
    let place = cells.length;
    while (!read.has(place)) place++;
    const cell = { row, heading: this.header.line.cells[place], text: "" };
    this.warn("unusual-input", cell, "the row ends before it. Check that no cell has been left out or cut off.");
  }

  private observe(row: Row, column: Column): void {
    const cell = row.ownCell(column);
    const { length } = cell.text;
    if (length > MOST_CELL_LENGTH)
      throw overLimit("", aboutCell(cell, `it has ${length} characters`), MOST_CELL_LENGTH, "shorten it");
    if (length > 0) column.form.observe?.(cell, this.notation);
  }

  private checkTitle(row: Row): void {
    const fits = (column: Column): boolean =>
      column.form.holds ? hasDigit(row.ownCell(column).text) : row.hasOwn(column);
    const { places, layout } = this.header;
    const groups = layout.needs.filter((group) => group.some((column) => places.has(column)));
    if (groups.length > 1 && groups.every((group) => group.some(fits)))
      this.warn("unusual-input", row.ownCell(groups[0][0]), "the row is above the header, and is passed over.");
  }

  private skip({ row }: Line, reason: string): void {
    const rows = this.passedOver.get(reason) ?? [];
    rows.push(row);
    this.passedOver.set(reason, rows);
  }

  /** A warning that many rows share comes once. */
  warn(code: Warning["code"], cell: Cell, detail: string): void {
    const known = this.doubts.get(detail);
    if (known) known.more++;
    else this.doubts.set(detail, { code, first: aboutCell(cell, detail), more: 0 });
  }

  get warnings(): Warning[] {
    const { line, layout, hints, renames } = this.header;
    const columns = this.unread
      .filter((place) => renames[place]?.value !== "")
      .map((place): Warning => {
        const heading = line.cells[place];
        const what = `Column ${heading ? `${show(heading)} is not known` : `${place + 1} has no name`}, and is passed over.`;
        return { code: "column-ignored", detail: `${what} ${layout.adviceOn?.(heading, hints) ?? ""}`.trim() };
      });
    const skipped = [...this.passedOver].map(([reason, rows]) => {
      const more = rows.length > MOST_ROWS_NAMED ? ` and ${rows.length - MOST_ROWS_NAMED} more` : "";
      return `${rows.length > 1 ? "rows" : "row"} ${rows.slice(0, MOST_ROWS_NAMED).join(", ")}${more} (${reason})`;
    });
    const rows: Warning[] = skipped.length
      ? [{ code: "rows-ignored", detail: `Passed over: ${skipped.join("; ")}.` }]
      : [];
    const doubts = [...this.doubts.values()].map(({ code, first, more }) => ({
      code,
      detail: more === 0 ? first : `${first} The same holds in ${more} more ${more === 1 ? "place" : "places"}.`,
    }));
    return [...columns, ...rows, ...doubts];
  }

  /** Goes on past a row that is refused, so that one refusal can name several. */
  forEachRow(visit: (row: Row) => void): void {
    const faults = new Map<string, Fault>();
    let refused = 0;
    for (const row of this.rows) {
      try {
        visit(row);
      } catch (error) {
        if (!(error instanceof PricingError) || error.code !== "invalid-request") throw error;
        faults.set(error.message, error.errors[0]);
        if (++refused === MOST_FAULTS) break;
      }
    }
    if (refused > 0) throw new PricingError("invalid-request", [...faults.values()]);
  }
}

export interface Origin {
  /** The part's row, or for a chain's smile the row of each quote. */
  rows: number[];
  sheet?: string;
  /** A deal's cells in the columns that are not read, by heading. */
  unread?: Map<string, string | number>;
}

/** Is told where each deal, contract, smile, fixing and rate came from. */
export type OnOrigin = (part: object, origin: Origin) => void;

/** Without the fields whose cells were empty. */
export function filled<T extends object>(fields: T): T {
  const result: Partial<T> = {};
  for (const key in fields) if (fields[key] !== undefined) result[key] = fields[key];
  return result as T;
}
