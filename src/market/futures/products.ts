// A product's dates, from its row. They count on the built-in calendars, whatever a request defines.
import {
  type ExpiryRule,
  type FuturesRow,
  type IndexRow,
  PRODUCT_ROWS,
  type ProductName,
  type Settles,
} from "../../schema/products.js";
import { MONTH_CODES } from "../../schema/spellings.js";
import { BUILT_IN, type Calendar } from "../time/calendar.js";
import { dayOf, monthStart, weekdayOf, yearOf } from "../time/dates.js";
import { windowOf } from "../time/windows.js";

export interface Product extends Pick<FuturesRow, "calendar" | "lotSize" | "swapsPrice"> {
  /** For an index. */
  settles?: Settles;
  rollDays: number;
  /** Whether its options' premiums are margined, and so not discounted. */
  margined: boolean;
  /** Whether it has a contract for a delivery month. */
  lists(month: number): boolean;
  /** The last trading day of a delivery month's contract. */
  lastTrade(month: number): number;
  /** The day that a contract's options expire. Its last trading day need not be the rule's. */
  optionExpiry(lastTrade: number, month: number): number;
}

const FRIDAY = 4;

type Avoidance = (day: number, calendar: Calendar, lastTrade: number) => number;

function oneBackIf(isAvoided: (...given: Parameters<Avoidance>) => boolean): Avoidance {
  return (day, calendar, lastTrade) => (isAvoided(day, calendar, lastTrade) ? calendar.advance(day, -1) : day);
}

const AVOIDANCES: Record<NonNullable<ExpiryRule["avoids"]>, Avoidance> = {
  // The last business day before Christmas or New Year.
  "festival-eve": oneBackIf((day, calendar) =>
    [dayOf(yearOf(day), 12, 25), dayOf(yearOf(day) + 1, 1, 1)].some((feast) => calendar.advance(feast, -1) === day),
  ),
  "last-trade": oneBackIf((day, _, lastTrade) => day === lastTrade),
  "closure-eve": oneBackIf((day, calendar) => !calendar.isOpen(day + 1)),
  // A closed Friday gives way to the business day before it.
  "all-but-friday": (day, calendar) => calendar.advance(day - ((weekdayOf(day) + 7 - FRIDAY) % 7) + 1, -1),
};

function dayBy({ back, before, avoids }: ExpiryRule, calendar: Calendar, month: number, lastTrade: number): number {
  const day = calendar.advance(before ? monthStart(month + before.month) + before.day - 1 : lastTrade, -back);
  return avoids ? AVOIDANCES[avoids](day, calendar, lastTrade) : day;
}

/** A month lies within a century of a valuation date, so what is remembered is bounded. */
function remembered(rule: (month: number) => number): (month: number) => number {
  const known = new Map<number, number>();
  return (month) => {
    let day = known.get(month);
    if (day === undefined) {
      day = rule(month);
      known.set(month, day);
    }
    return day;
  };
}

function indexProduct(row: IndexRow): Product {
  return {
    ...row,
    rollDays: 0,
    margined: false,
    lists: () => true,
    lastTrade: remembered((month) => windowOf(row.settles, month, BUILT_IN[row.calendar]).last),
    optionExpiry: (lastTrade) => lastTrade,
  };
}

function futuresProduct(row: FuturesRow): Product {
  const { calendar, lotSize, swapsPrice, rollDays = 0, margined = false, months = MONTH_CODES } = row;
  const days = BUILT_IN[row.countsOn ?? calendar];
  const isListed = Array.from(MONTH_CODES, (code) => months.includes(code));
  const lastTrade = remembered((month) => dayBy(row.lastTrade, days, month, Number.NaN));
  const usualExpiry = remembered((month) => dayBy(row.options, days, month, lastTrade(month)));
  return {
    calendar,
    lotSize,
    swapsPrice,
    rollDays,
    margined,
    lists: (month) => isListed[((month % 12) + 12) % 12],
    lastTrade,
    optionExpiry: (last, month) =>
      last === lastTrade(month) ? usualExpiry(month) : dayBy(row.options, days, month, last),
  };
}

export const PRODUCTS = Object.fromEntries(
  Object.entries(PRODUCT_ROWS).map(([name, row]) => [name, "settles" in row ? indexProduct(row) : futuresProduct(row)]),
) as Record<ProductName, Product>;
