// How large a file's tables may be, as text or as a workbook.
import { overLimit } from "../schema/problem.js";

const MOST_ROWS = 100_000;
export const MOST_CELLS = 1_000_000;
const MOST_COLUMNS = 1000;
/** The most that a row and a cell were seen to take on the heap. */
const ROW_BYTES = 1200;
const CELL_BYTES = 60;

/** Of all the tables of one file so far. Each value of a wide table counts as a row. */
export interface Size {
  rows: number;
  mostHeapBytes: number;
}

export function holdToLimits(rows: number, cells: number, otherBytes: number, mostHeapBytes: number): void {
  if (rows > MOST_ROWS) throw overLimit("", `The table has ${rows} rows`, MOST_ROWS, "split it");
  if (cells > MOST_CELLS) throw overLimit("", `The table has ${cells} cells`, MOST_CELLS, "split it");
  const heap = ROW_BYTES * rows + CELL_BYTES * cells + otherBytes;
  if (heap > mostHeapBytes)
    throw overLimit("", `The table could take ${heap} bytes to read`, mostHeapBytes, "split it");
}

export function holdToColumns(row: number, cells: number): void {
  if (cells > MOST_COLUMNS)
    throw overLimit("", `Row ${row} has ${cells} cells`, MOST_COLUMNS, "delete the columns not in use");
}

export function holdToTrades(deals: number, maxTrades: number): void {
  if (deals > maxTrades) throw overLimit("", `The table has ${deals} deals`, maxTrades, "split the book", "MAX_TRADES");
}
