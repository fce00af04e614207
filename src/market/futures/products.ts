// The exchanges' expiry rules. They count on the built-in calendars, whatever a request defines.
import type { ProductName } from "../../schema/futures.js";
import { BUILT_IN } from "../time/calendar.js";
import { dayOf, monthStart, yearOf } from "../time/dates.js";

export interface Product {
  /** The name of the calendar of its pricing days. */
  calendar: string;
  rollDays: number;
  /** Units of the price in one contract. */
  lotSize: number;
  /** The last trading day of a delivery month's contract. */
  lastTrade(month: number): number;
  /** The day that a contract's options expire, from its last trading day. */
  optionExpiry(lastTrade: number): number;
}

const { NYMEX, LONDON } = BUILT_IN;

/** A rule's arguments lie within a century of a valuation date, so what it remembers is bounded. */
function remembered(rule: (key: number) => number): (key: number) => number {
  const known = new Map<number, number>();
  return (key) => {
    if (!known.has(key)) known.set(key, rule(key));
    return known.get(key) as number;
  };
}

function product(
  calendar: string,
  rollDays: number,
  lotSize: number,
  lastTrade: Product["lastTrade"],
  optionExpiry: Product["optionExpiry"],
): Product {
  return {
    calendar,
    rollDays,
    lotSize,
    lastTrade: remembered(lastTrade),
    optionExpiry: remembered(optionExpiry),
  };
}

/** Brent never expires on the last business day before Christmas or New Year. */
function clearOfFestivals(day: number): number {
  const year = yearOf(day);
  const isEve = [dayOf(year, 12, 25), dayOf(year + 1, 1, 1)].some((festival) => LONDON.advance(festival, -1) === day);
  return isEve ? LONDON.advance(day, -1) : day;
}

const refined = product(
  "NYMEX",
  0,
  42_000,
  (month) => NYMEX.advance(monthStart(month), -1),
  (day) => NYMEX.advance(day, -3),
);

export const PRODUCTS: Record<ProductName, Product> = {
  // Three business days before the last one up to the 25th, which is four before the 26th.
  "NYMEX:CL": product(
    "NYMEX",
    0,
    1000,
    (month) => NYMEX.advance(monthStart(month - 1) + 25, -4),
    (day) => NYMEX.advance(day, -3),
  ),
  "NYMEX:RB": refined,
  "NYMEX:HO": refined,
  "NYMEX:NG": product(
    "NYMEX",
    0,
    10_000,
    (month) => NYMEX.advance(monthStart(month), -3),
    (day) => NYMEX.advance(day, -1),
  ),
  "ICE:B": product(
    "ICE",
    1,
    1000,
    (month) => clearOfFestivals(LONDON.advance(monthStart(month - 1), -1)),
    (day) => clearOfFestivals(LONDON.advance(day, -3)),
  ),
  "ICE:G": product(
    "ICE",
    1,
    100,
    (month) => LONDON.advance(monthStart(month) + 13, -2),
    (day) => LONDON.advance(day, -5),
  ),
};
