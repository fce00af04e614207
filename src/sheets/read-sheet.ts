// A table as people save it, into part of a request.
import type { SheetOptions, SheetResponse } from "../schema/sheet.js";
import { tableRefusal } from "./cell.js";
import { CHAIN, readChains } from "./chain-table.js";
import { DEALS, isNoDeal, readDeals } from "./deals-table.js";
import { FIXINGS, lacksValue, readFixings } from "./fixings-table.js";
import { CURVES_BY_ASSET, FUTURES, isNoContract, readFutures } from "./futures-table.js";
import { gridOf } from "./grid.js";
import { type Header, quoted } from "./header.js";
import { type Caller, Hints, hintsOf } from "./hints.js";
import type { Tracer } from "./join.js";
import { RATES, readRates } from "./rates-table.js";
import { holdToTrades, type Size } from "./size.js";
import { type Grid, type OnOrigin, Table } from "./table.js";
import { textOf } from "./text.js";

export interface Reading extends SheetOptions {
  caller?: Caller;
  /** In place of the options, for one of several files. Whoever passes them refuses those that fit none. */
  hints?: Hints;
  /** Of bytes with no byte-order mark. By default UTF-8, or windows-1252 if they are not that. */
  charset?: string;
  /** No table needs more than 200 MB. */
  mostHeapBytes?: number;
  onOrigin?: OnOrigin;
  /** Follows the joining of a workbook's sheets. */
  tracer?: Tracer;
}

const PASS_OVER = new Map([
  [DEALS, isNoDeal],
  [FUTURES, isNoContract],
  [FIXINGS, lacksValue],
]);

export function hintsFor(reading: Reading): Hints {
  return reading.hints ?? new Hints(hintsOf(reading), reading.caller ?? "library");
}

/** Undefined for a table with no row to read. */
export function readGrid(
  grid: Grid,
  maxTrades: number,
  size: Size,
  onOrigin: OnOrigin | undefined,
): SheetResponse | undefined {
  const { header } = grid;
  const { layout } = header;
  header.check();
  const table = new Table(grid, size, PASS_OVER.get(layout));
  if (table.rows.length === 0) return undefined;
  const { usage } = header.hints;
  for (const hint of header.used) usage.hints.add(hint.given ?? hint);
  const { wide } = layout;
  const alone = wide ? ` To read one column alone, add ${header.hints.toName("HEADING", wide.value.name)}.` : "";
  usage.tables.push(`The header ${quoted(header.line.cells)} was taken for ${layout.description}.${alone}`);
  if (layout === DEALS) {
    holdToTrades(table.rows.length, maxTrades);
    return { deals: readDeals(table, onOrigin), warnings: table.warnings };
  }
  if (layout === RATES) return { market: readRates(table, onOrigin), warnings: table.warnings };
  const read = layout === CHAIN ? readChains : [FUTURES, CURVES_BY_ASSET].includes(layout) ? readFutures : readFixings;
  return { market: { assets: read(table, onOrigin) }, warnings: table.warnings };
}

export function lackOfRows({ line, layout }: Header): string {
  const taken = `It was taken for ${layout.description}.`;
  return `Row ${line.row} is the header, ${quoted(line.cells)}, and no row follows it with a value: add some. ${taken}`;
}

/** Refuses, by row and column, whatever could be read in two ways. */
export function readSheet(
  contents: Uint8Array | string,
  { maxTrades }: { maxTrades: number },
  reading: Reading = {},
): SheetResponse {
  const hints = hintsFor(reading);
  const { charset, mostHeapBytes = Infinity, onOrigin } = reading;
  const grid = gridOf(textOf(contents, charset), hints, mostHeapBytes);
  if (reading.headers) return { tables: [grid.header.describe()], warnings: [] };
  const response = readGrid(grid, maxTrades, { rows: 0, mostHeapBytes }, onOrigin);
  if (!response) throw tableRefusal(lackOfRows(grid.header));
  if (!reading.hints) hints.usage.refuseUnused(hints.all, hints.caller);
  return response;
}
