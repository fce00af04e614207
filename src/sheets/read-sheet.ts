// A table as people save it, into part of a request.
import { overLimit } from "../schema/problem.js";
import type { SheetResponse } from "../schema/sheet.js";
import { keyOf } from "./cell.js";
import { CHAIN, readChains } from "./chain-table.js";
import { DEALS, readDeals } from "./deals-table.js";
import { FIXINGS, readFixings } from "./fixings-table.js";
import { FUTURES, readFutures } from "./futures-table.js";
import { Grid } from "./grid.js";
import { type OnOrigin, Table } from "./table.js";
import { textOf } from "./text.js";

const NAMES = new Set([DEALS, CHAIN, FUTURES, FIXINGS].flatMap(({ columns }) => [...columns.keys()]));

function countNames(cells: string[]): number {
  return new Set(cells.map(keyOf).filter((key) => NAMES.has(key))).size;
}

export interface SheetOptions {
  /** Of bytes with no byte-order mark. By default UTF-8, or windows-1252 if they are not that. */
  charset?: string;
  /** No table needs more than 200 MB. */
  mostHeapBytes?: number;
  onOrigin?: OnOrigin;
}

/** Refuses, by row and column, whatever could be read in two ways. */
export function readSheet(
  contents: Uint8Array | string,
  { maxTrades }: { maxTrades: number },
  { charset, mostHeapBytes = Infinity, onOrigin = () => {} }: SheetOptions = {},
): SheetResponse {
  const grid = new Grid(textOf(contents, charset), countNames, mostHeapBytes);
  const keys = grid.header.cells.map(keyOf);
  if (keys.includes("quantity")) {
    const table = new Table(grid, DEALS);
    const { length } = table.rows;
    if (length > maxTrades) throw overLimit("", `The table has ${length} deals`, maxTrades, "split the book");
    return { deals: readDeals(table, onOrigin), warnings: table.warnings };
  }
  const [layout, read] = keys.includes("strike")
    ? [CHAIN, readChains]
    : keys.includes("month")
      ? [FUTURES, readFutures]
      : [FIXINGS, readFixings];
  const table = new Table(grid, layout);
  return { market: { assets: read(table, onOrigin) }, warnings: table.warnings };
}
