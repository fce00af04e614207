// A table as people save it, into part of a request.
import type { SheetOptions, SheetResponse } from "../schema/sheet.js";
import type { Assets } from "./assets.js";
import { tableRefusal } from "./cell.js";
import { readChains } from "./chain-table.js";
import { isNoDeal, readDeals } from "./deals-table.js";
import { lacksValue, readFixings } from "./fixings-table.js";
import { isNoContract, readFutures } from "./futures-table.js";
import { gridOf } from "./grid.js";
import { type Header, type Layout, quoted } from "./header.js";
import { type Caller, Hints, hintsOf } from "./hints.js";
import type { Tracer } from "./join.js";
import { readRates } from "./rates-table.js";
import { holdToTrades, type Size } from "./size.js";
import { type Grid, type OnOrigin, type PassOver, Table } from "./table.js";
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

interface Reader {
  read(table: Table, onOrigin?: OnOrigin): Omit<SheetResponse, "warnings">;
  passOver?: PassOver;
}

function ofAssets(read: (table: Table, onOrigin?: OnOrigin) => Assets): Reader["read"] {
  return (table, onOrigin) => ({ market: { assets: read(table, onOrigin) } });
}

const READERS: Record<Layout["kind"], Reader> = {
  deals: { read: (table, onOrigin) => ({ deals: readDeals(table, onOrigin) }), passOver: isNoDeal },
  rates: { read: (table, onOrigin) => ({ market: readRates(table, onOrigin) }) },
  chain: { read: ofAssets(readChains) },
  futures: { read: ofAssets(readFutures), passOver: isNoContract },
  "curves by asset": { read: ofAssets(readFutures) },
  fixings: { read: ofAssets(readFixings), passOver: lacksValue },
  "fixings by asset": { read: ofAssets(readFixings) },
  "fixings by contract": { read: ofAssets(readFixings) },
};

export function hintsFor(reading: Reading): Hints {
  return reading.hints ?? new Hints(hintsOf(reading), reading.caller ?? "library");
}

/** For the refusal of an option that fits no table. */
function noteUsage({ hints, used, line, layout }: Header): void {
  for (const hint of used) hints.usage.hints.add(hint.given ?? hint);
  const alone = layout.wide ? ` To read one column alone, add ${hints.toName("HEADING", layout.wide.value.name)}.` : "";
  hints.usage.tables.push(`The header ${quoted(line.cells)} was taken for ${layout.description}.${alone}`);
}

/** Undefined for a table with no row to read. */
export function readGrid(
  grid: Grid,
  maxTrades: number,
  size: Size,
  onOrigin: OnOrigin | undefined,
): SheetResponse | undefined {
  const { header } = grid;
  const { kind } = header.layout;
  header.check();
  const table = new Table(grid, size, READERS[kind].passOver);
  if (table.rows.length === 0) return undefined;
  noteUsage(header);
  if (kind === "deals") holdToTrades(table.rows.length, maxTrades);
  return { ...READERS[kind].read(table, onOrigin), warnings: table.warnings };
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
