// One of a priced book's tables as CSV.
import { stringify } from "csv-stringify/sync";
import type { DealsResponse } from "../schema/deal-responses.js";
import type { TableName } from "../schema/sheet.js";
import type { Value } from "./result-table.js";
import { type Context, resultTable } from "./results.js";

/** Of the rows that are written at once. */
const PIECE_CELLS = 2000;

/**
 * A few rows at a time. `shown` is applied to every text. One that a spreadsheet would run as a formula then gets a
 * leading quote.
 */
export function* tableAsCsv(
  response: DealsResponse,
  name: TableName,
  context: Context = {},
  shown = (text: string): string => text,
): Generator<string> {
  const { columns, rows } = resultTable(response, name, context, true);
  // Where a semicolon or a tab is the separator, what follows one in a bare cell would start a cell of its own.
  const options = { escape_formulas: true, quoted_match: /[;\t]/, cast: { string: shown, boolean: String } };
  let piece: Value[][] = [columns.map((column) => column.name)];
  for (const row of rows()) {
    if (piece.push(row) * columns.length < PIECE_CELLS) continue;
    yield stringify(piece, options);
    piece = [];
  }
  yield stringify(piece, options);
}
