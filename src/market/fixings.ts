import { countUpTo } from "../math/vector.js";
import { sortByDate } from "./curve.js";
import { type Clock, DAYS_A_YEAR, type DateQuote, SAME_TIME } from "./time/dates.js";

/** How far back `missingFixings: "previous"` looks. */
export const LOOKBACK_DAYS = 5;

/** A series of observed prices, in time order. Time 0 is the first valuation date, whatever the hours to the close. */
export interface Fixings {
  times: number[];
  values: number[];
}

const NONE: Fixings = { times: [], values: [] };

export function buildFixings(
  quotes: { date: DateQuote; value: number }[] | undefined,
  clock: Clock,
  locate: () => string,
): Fixings {
  if (!quotes) return NONE;
  const { times, values } = sortByDate(quotes, clock.withoutHours(), () => `${locate()}/fixings`, "invalid-request");
  return { times, values };
}

/** The place of the latest fixing at `time` or up to `days` before it, or −1. */
export function findFixing({ times }: Fixings, time: number, days: number): number {
  const at = countUpTo(times, time + SAME_TIME) - 1;
  return at >= 0 && times[at] >= time - days / DAYS_A_YEAR - SAME_TIME ? at : -1;
}
