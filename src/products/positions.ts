// What every product comes to, and all that the book's runner knows of one: positions on averages.
import type { Notice } from "../schema/notice.js";
import type { Settlement } from "./settlement.js";

/** For each unit of its size, a forward pays the average less the strike, and cash pays 1. */
export interface Position {
  kind: "call" | "put" | "forward" | "cash";
  strike: number;
  /** For each unit of its period's quantity. Negative if sold or paid. */
  size: number;
}

/** Positions on one average, which settle together. */
export interface Period {
  settlement: Settlement;
  quantity: number;
  /** Periods with the same strikes may share the list. */
  positions: Position[];
}

/** A trade of a batch, or a deal. */
export interface Item {
  /** Those still to be paid. */
  periods: Period[];
  /** Those paid since the day that the request names. */
  paid: Period[];
  warnings: Notice[];
  /** The place, in each period's positions, of one whose strike is to be solved for. */
  sought?: number;
  /** For an option on a deal: that deal's periods, which the answer shows in place of the option's one. */
  underlying?: Period[];
}

export function isOption(kind: Position["kind"]): kind is "call" | "put" {
  return kind === "call" || kind === "put";
}

/** What is paid whatever the average is: the cash, less the forwards' strikes. */
export function fixedAmountOf(positions: Position[]): number {
  let fixed = 0;
  for (const { kind, size } of positions) if (kind === "cash") fixed += size;
  for (const { kind, size, strike } of positions) if (kind === "forward") fixed -= size * strike;
  return fixed;
}
