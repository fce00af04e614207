// Text into rows of cells: the separator, the header's place, and bounds on the size.
import { CsvError, parse } from "csv-parse/sync";
import { overLimit, PricingError, refusal, show } from "../schema/problem.js";
import { cellRefusal, tableRefusal } from "./cell.js";

const SEPARATORS = [",", ";", "\t"];
const MOST_ROWS = 100_000;
/** The parser builds an error for each row that differs in length from the first, which is slow. */
const MOST_UNEVEN_ROWS = 10_000;
const MOST_CELLS = 1_000_000;
const MOST_COLUMNS = 1000;
const MOST_ROW_BYTES = 65_536;
const MOST_TITLE_ROWS = 100;
/** No kind of table has fewer columns. */
const LEAST_NAMES = 3;

export interface Line {
  row: number;
  cells: string[];
}

interface Header extends Line {
  separator: string;
  /** The byte at which it starts. */
  offset: number;
  /** How many of its cells name a column. */
  names: number;
  above: Line[];
}

/** Without the rows of bare separators at its end: a sheet that is formatted to the bottom saves a million. */
function withoutEmptyEnd(text: string): string {
  let end = text.length;
  for (let at = end - 1; at >= 0 && ",;\t \r\n\x1a".includes(text[at]); at--) if ("\r\n".includes(text[at])) end = at;
  return text.slice(0, end);
}

/** The parser's own bound on a row does not count empty cells, so these are counted before it starts. */
function holdToSize(bytes: Buffer, separator: string, mostHeapBytes: number): void {
  const code = separator.charCodeAt(0);
  let rows = 1;
  let cells = 1;
  for (let at = 0; at < bytes.length; at++) {
    if (bytes[at] === code) cells++;
    else if (bytes[at] === 13 || (bytes[at] === 10 && bytes[at - 1] !== 13)) rows++;
  }
  if (rows > MOST_ROWS) throw overLimit("", `The table has ${rows} rows`, MOST_ROWS, "split it");
  if (cells > MOST_CELLS) throw overLimit("", `The table has ${cells} cells`, MOST_CELLS, "split it");
  // The most that a row and a cell were seen to take, and what legs can: those have a limit of their own.
  const heap = 1200 * rows + 60 * cells + 20 * Math.min(bytes.length, 1e6);
  if (heap > mostHeapBytes)
    throw overLimit("", `The table could take ${heap} bytes to read`, mostHeapBytes, "split it");
}

/** Visits each row, with the byte at which it ends. */
function scan(bytes: Buffer, separator: string, firstRow: number, visit: (line: Line, end: number) => void): void {
  try {
    parse(bytes, {
      delimiter: separator,
      record_delimiter: ["\r\n", "\n", "\r"],
      max_record_size: MOST_ROW_BYTES,
      relax_column_count: true,
      // A spreadsheet does not quote a copied cell such as: 6" line.
      relax_quotes: true,
      skip_empty_lines: true,
      trim: true,
      on_record: (cells, info) => {
        const row = firstRow + info.records + info.empty_lines - 1;
        if (cells.length > MOST_COLUMNS)
          throw overLimit("", `Row ${row} has ${cells.length} cells`, MOST_COLUMNS, "delete the columns not in use");
        if (info.invalid_field_length > MOST_UNEVEN_ROWS) {
          const what = `By row ${row}, ${info.invalid_field_length} rows are not as long as the header`;
          throw overLimit("", what, MOST_UNEVEN_ROWS, "save the table from a spreadsheet");
        }
        visit({ row, cells }, info.bytes);
        return null;
      },
    });
  } catch (error) {
    if (!(error instanceof CsvError)) throw error;
    const place = `Row ${firstRow + Number(error.records) + Number(error.empty_lines)}, column ${Number(error.index) + 1}`;
    if (error.code === "CSV_MAX_RECORD_SIZE")
      throw refusal(
        "limit-exceeded",
        "",
        `${place}: the row is over the limit of ${MOST_ROW_BYTES} bytes. Shorten it, or close its quote.`,
      );
    throw tableRefusal(`${place}: a quote is not closed where the cell ends. Close it, and double any quote inside.`);
  }
}

/** The parser leaves spaces that are inside quotes. */
function trimmed({ row, cells }: Line): Line {
  return { row, cells: cells.map((cell) => cell.trim()) };
}

/** The rows that may be the header, if this is the separator. */
function candidates(start: Buffer, separator: string, countNames: (cells: string[]) => number): Header[] {
  const found: Header[] = [];
  let offset = 0;
  const enough = new Error();
  try {
    scan(start, separator, 1, (line, end) => {
      found.push({ ...trimmed(line), separator, offset, names: countNames(line.cells), above: [...found] });
      offset = end;
      if (found.length > MOST_TITLE_ROWS || found[found.length - 1].names >= LEAST_NAMES) throw enough;
    });
  } catch (error) {
    // Under the wrong separator, sound quoting looks broken.
    if (error !== enough && !(error instanceof PricingError)) throw error;
  }
  return found;
}

export class Grid {
  readonly header: Header;
  private readonly bytes: Buffer;

  /** The header is the first row that names enough columns. Failing that it is the nearest, so that a refusal can say what it lacks. */
  constructor(text: string, countNames: (cells: string[]) => number, mostHeapBytes: number) {
    // Exports leave these unseen characters in cells.
    this.bytes = Buffer.from(withoutEmptyEnd(text).replace(/[\0\u200b\ufeff]/g, ""));
    const start = this.bytes.subarray(0, 2 * MOST_ROW_BYTES);
    const merit = ({ names }: Header): number => Math.min(names, LEAST_NAMES);
    const [header] = SEPARATORS.flatMap((separator) => candidates(start, separator, countNames))
      .filter(({ names }) => names > 1)
      .sort((a, b) => merit(b) - merit(a) || a.row - b.row);
    if (!header)
      throw tableRefusal(
        this.bytes.length === 0
          ? "The table is empty: check how it was saved."
          : `No header was found in the first ${MOST_TITLE_ROWS} rows: save the sheet as CSV, with a row that names its columns, such as asset, month, price. Commas, semicolons or tabs must part them.`,
      );
    holdToSize(this.bytes, header.separator, mostHeapBytes);
    this.header = header;
  }

  /** Visits each row under the header that is not empty. */
  forEachRow(visit: (line: Line) => void): void {
    const { separator, offset, above, row: headerRow, cells: headings } = this.header;
    // It starts at the header, as rows need not be as long as a title.
    scan(this.bytes.subarray(offset), separator, (above.at(-1)?.row ?? 0) + 1, (line) => {
      const { row, cells } = line;
      if (row === headerRow || cells.every((cell) => cell.trim() === "")) return;
      if (cells.length > headings.length)
        throw tableRefusal(
          `Row ${row} has ${cells.length} cells, and the header ${headings.length}: put quotes around a cell that holds ${show(separator)}, or name the last column.`,
        );
      const swollen = cells.findIndex((cell) => /[\r\n]/.test(cell) && cell.split(separator).length >= headings.length);
      if (swollen >= 0)
        throw cellRefusal(
          { row, heading: headings[swollen] },
          "its quote takes in what looks like the next row. Close the quote, or take the line break out.",
        );
      visit(trimmed(line));
    });
  }
}
