// Text into rows of cells: the separator, the header's place, and bounds on the size.
import { CsvError, parse } from "csv-parse/sync";
import { overLimit, PricingError, refusal, show } from "../schema/problem.js";
import { cellRefusal, type Line, tableRefusal } from "./cell.js";
import type { Hints } from "./hints.js";
import { findHeader, MOST_TITLE_ROWS } from "./kinds.js";
import { holdToColumns, holdToLimits } from "./size.js";
import type { Grid } from "./table.js";

const SEPARATORS = [",", ";", "\t"];
/** The parser builds an error for each row that differs in length from the first, which is slow. */
const MOST_UNEVEN_ROWS = 10_000;
const MOST_ROW_BYTES = 65_536;
/** What a character of legs can take on the heap. Legs have a limit of their own. */
const LEG_BYTES = 20;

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
  holdToLimits(rows, cells, Math.min(bytes.length, 1e6) * LEG_BYTES, mostHeapBytes);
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
        holdToColumns(row, cells.length);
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

/** The rows among which the header may be, if this is the separator. Each has the byte at which it starts. */
function firstLines(start: Buffer, separator: string): (Line & { offset: number })[] {
  const lines: (Line & { offset: number })[] = [];
  let offset = 0;
  const enough = new Error();
  try {
    scan(start, separator, 1, (line, end) => {
      if (lines.push({ ...trimmed(line), offset }) > MOST_TITLE_ROWS) throw enough;
      offset = end;
    });
  } catch (error) {
    // Under the wrong separator, sound quoting looks broken.
    if (error !== enough && !(error instanceof PricingError)) throw error;
  }
  return lines;
}

function checkQuoting({ row, cells }: Line, headings: string[], separator: string): void {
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
}

/** The separator is the one under which the best header is found. */
export function gridOf(text: string, hints: Hints, mostHeapBytes: number): Grid {
  // Exports leave these unseen characters in cells.
  const bytes = Buffer.from(withoutEmptyEnd(text).replace(/[\0\u200b\ufeff]/g, ""));
  if (/^[\s,;]*$/.test(bytes.toString("latin1", 0, 100)) && bytes.length < 100)
    throw tableRefusal("The table is empty: check how it was saved.");
  const start = bytes.subarray(0, 2 * MOST_ROW_BYTES);
  const [best] = SEPARATORS.flatMap((separator) => {
    const lines = firstLines(start, separator);
    const found = findHeader(lines, hints);
    return found ? [{ ...found, separator, offset: lines[found.above.length].offset }] : [];
  }).sort((a, b) => b.merit - a.merit || a.header.line.row - b.header.line.row);
  if (!best) {
    const [firstLine] = start
      .toString()
      .trim()
      .split(/[\r\n]/);
    throw tableRefusal(
      `No header was found in the first ${MOST_TITLE_ROWS} rows of a file that starts ${show(firstLine)}: add a row that names its columns, such as date, value. Commas, semicolons or tabs must part them.`,
    );
  }
  const { header, above, lastRow, separator, offset } = best;
  holdToSize(bytes, separator, mostHeapBytes);
  const forEachRow = (visit: (line: Line) => void): void =>
    // It starts at the header, as rows need not be as long as a title.
    scan(bytes.subarray(offset), separator, (above.at(-1)?.row ?? 0) + 1, (line) => {
      if (line.row === header.line.row || line.cells.every((cell) => cell.trim() === "")) return;
      checkQuoting(line, header.line.cells, separator);
      visit(trimmed(line));
    });
  return { header, above, lastRow, separator, forEachRow };
}
