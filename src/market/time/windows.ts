// The days over which a month prices.
import type { Settles } from "../../schema/products.js";
import type { Calendar } from "./calendar.js";
import { monthStart } from "./dates.js";

/** Calendar days, both included. */
export interface Span {
  first: number;
  last: number;
}

export type WindowRule = Settles | "end-of-month";

export function monthSpan(month: number): Span {
  return { first: monthStart(month), last: monthStart(month + 1) - 1 };
}

/** A span from its first business day to its last. They cross if it has none. */
function trimmed({ first, last }: Span, calendar: Calendar): Span {
  return { first: calendar.advance(first - 1, 1), last: calendar.advance(last + 1, -1) };
}

/** A span from its first business day to its last, if it has any. */
export function openPart(span: Span, calendar: Calendar): Span | undefined {
  const open = trimmed(span, calendar);
  return open.first <= open.last ? open : undefined;
}

/** From the window's first business day to its last. On a calendar that is closed throughout, `first` is after `last`. */
export function windowOf(rule: WindowRule, month: number, calendar: Calendar): Span {
  if (rule === "trade-month")
    return trimmed({ first: monthStart(month - 2) + 25, last: monthStart(month - 1) + 24 }, calendar);
  const { first, last } = trimmed(monthSpan(month), calendar);
  if (rule === "average" || first > last) return { first, last };
  return rule === "first-of-month" ? { first, last: first } : { first: last, last };
}
