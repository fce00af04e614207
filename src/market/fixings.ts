// Observed prices, and which of them serves a date.
import { countUpTo } from "../math/vector.js";
import { MOST_FAULTS, PricingError } from "../schema/problem.js";
import { sortByDate } from "./curve.js";
import { type Clock, DAYS_A_YEAR, type DateQuote, SAME_TIME } from "./time/dates.js";

/** How far back `missingFixings: "previous"` looks. */
const LOOKBACK_DAYS = 5;

/** A series of observed prices, in time order. Time 0 is its market's valuation date, whatever the hours to the close. */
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

/** Where one date's fixing may stand. */
export interface FixingSources<S extends { fixings: Fixings }> {
  /** The series to read, in order. */
  series: S[];
  /** The one that an estimate is taken from, and that a refusal names. */
  main: S;
  /** How many days early a fixing may be dated, and still be that date's own. */
  daysEarly: number;
}

export interface FoundFixing<S> {
  series: S;
  time: number;
  value: number;
  /** True if it is an earlier date's. */
  isEstimate: boolean;
}

export function fixingFor<S extends { fixings: Fixings }>(
  { series, main, daysEarly }: FixingSources<S>,
  time: number,
  mayEstimate: boolean,
): FoundFixing<S> | undefined {
  const within = (one: S, days: number, isEstimate: boolean): FoundFixing<S> | undefined => {
    const at = findFixing(one.fixings, time, days);
    return at < 0 ? undefined : { series: one, time: one.fixings.times[at], value: one.fixings.values[at], isEstimate };
  };
  for (const one of series) {
    const found = within(one, daysEarly, false);
    if (found) return found;
  }
  return mayEstimate ? within(main, LOOKBACK_DAYS, true) : undefined;
}

/** `name` and `pointer` are the series'. With no calendar at all, a holiday is the likeliest cause. */
export function missingFixings(
  { name, pointer }: { name: string; pointer: string },
  dates: DateQuote[],
  hasNoCalendar: boolean,
  instead: string,
): PricingError {
  const inAll = dates.length > MOST_FAULTS ? ` (${dates.length} dates have none)` : "";
  const mend = hasNoCalendar
    ? "if that was a holiday, give the asset its calendar, as it has none. Else add it"
    : "add it";
  const faults = dates.slice(0, MOST_FAULTS).map((date) => ({
    pointer: `${pointer}/fixings`,
    detail: `${name} has no fixing for ${date}${inAll}: ${mend}, or see market.missingFixings. ${instead}`,
  }));
  return new PricingError("missing-fixing", faults);
}
