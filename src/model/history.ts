// A trade's use of fixings: those it found, lacked, estimated or passed over.

import { findFixing, LOOKBACK_DAYS } from "../market/fixings.js";
import { forwardAt } from "../market/forwards.js";
import type { Market } from "../market/market.js";
import { type Clock, parseMonth, SAME_TIME } from "../market/time/dates.js";
import { nameOf, type Underlying } from "../market/underlying.js";
import { oddityOfFixing, quotedPrice } from "../market/unusual.js";
import { countUpTo } from "../math/vector.js";
import type { Notice } from "../schema/notice.js";
import { MOST_FAULTS, PricingError } from "../schema/problem.js";
import { isPrompt } from "./roll.js";
import type { DatedLeg } from "./schedule.js";

/** What a trade made of one series. Each set holds times. */
interface Use {
  observed: Set<number>;
  missing: Set<number>;
  estimated: Set<number>;
  /** The values used, by their time. */
  values: Map<number, number>;
}

function ascending(times: Iterable<number>): number[] {
  return [...times].sort((a, b) => a - b);
}

function datesAt(times: number[], clock: Clock): string {
  const more = times.length - MOST_FAULTS;
  const shown = times.slice(0, MOST_FAULTS).map((time) => clock.date(time));
  return shown.join(", ") + (more > 0 ? ` and ${more} more` : "");
}

export class History {
  private readonly uses = new Map<Underlying, Use>();
  /** The market at the first valuation, and the clock of its fixings. */
  private readonly first: Market;
  private readonly days: Clock;

  constructor(private readonly market: Market) {
    this.first = market.beforeDate ?? market;
    this.days = this.first.clock.withoutHours();
  }

  private useOf(series: Underlying): Use {
    let use = this.uses.get(series);
    if (!use) {
      use = { observed: new Set(), missing: new Set(), estimated: new Set(), values: new Map() };
      this.uses.set(series, use);
    }
    return use;
  }

  /**
   * The price that `series` fixed at, for a time up to today's close. Only today's may be absent: `close` refuses a gap in
   * the past, and a date that a scenario has passed over fixes at the price of what it observes.
   */
  fixing(series: Underlying, time: number, observed: () => Underlying = () => series): number | undefined {
    const { clock } = this.market;
    const day = clock.fixingTime(time);
    const fixing = this.find(series, day, clock.isHistory(time));
    return fixing ?? (day < clock.elapsed - SAME_TIME ? this.quoted(observed(), time + clock.elapsed) : undefined);
  }

  private find(series: Underlying, time: number, isDue: boolean): number | undefined {
    const { fixings } = series;
    const use = this.useOf(series);
    const at = findFixing(fixings, time, isDue && this.market.quotes.missingFixings === "previous" ? LOOKBACK_DAYS : 0);
    if (at < 0) {
      if (!isDue) return undefined;
      use.missing.add(time);
      return Number.NaN;
    }
    if (fixings.times[at] < time - SAME_TIME) use.estimated.add(time);
    else use.observed.add(fixings.times[at]);
    use.values.set(fixings.times[at], fixings.values[at]);
    return fixings.values[at];
  }

  /** The spot, or the forward or contract, as it stood at the first valuation. */
  private quoted({ asset: { name, locate }, month }: Underlying, time: number): number {
    const asset = this.first.asset(name, locate);
    const { forwards } = (month && asset.strip?.find(parseMonth(month))) || asset;
    return forwardAt(forwards, forwards.spot ? 0 : time) - asset.shift;
  }

  close(legs: DatedLeg[], warnings: Notice[]): void {
    const { days: clock } = this;
    for (const [series, use] of this.uses) {
      if (use.missing.size > 0) throw missingFixings(series, ascending(use.missing), clock);
      if (use.estimated.size > 0) {
        const words = `${nameOf(series)} has no fixing for ${datesAt(ascending(use.estimated), clock)}. The latest one before stands in.`;
        warnings.push({ code: "fixing-estimated", subject: series.asset.name, words });
      }
      const price = use.values.size > 0 ? quotedPrice(series.asset) : undefined;
      for (const [time, value] of use.values) {
        const oddity = oddityOfFixing(series.asset, value, price);
        if (!oddity) continue;
        const pointer = `${series.locate()}/fixings`;
        const words = ` has ${value} for ${clock.date(time)}. ${oddity}`;
        warnings.push({ code: "unusual-input", subject: pointer, pointer, words });
        break;
      }
    }
    for (const [series, times] of this.unused(legs)) {
      const words = `${nameOf(series)} has a fixing for ${datesAt(ascending(times), clock)}, when its calendar is closed, and no leg observes it. The calendar is probably wrong: set the asset's own.`;
      warnings.push({ code: "fixing-unused", subject: series.asset.name, words });
    }
  }

  /** Fixings on a closed day inside a daily schedule: the asset's own, or those of the contracts that were read. */
  private unused(legs: DatedLeg[]): Map<Underlying, Set<number>> {
    const { days } = this;
    const unused = new Map<Underlying, Set<number>>();
    for (const { leg, asset, rule } of legs) {
      if (rule?.frequency !== "daily") continue;
      const from = days.timeOfDay(rule.first) - SAME_TIME;
      const to = Math.min(days.timeOfDay(rule.last), 0) + SAME_TIME;
      const read = isPrompt(leg) ? [asset] : (asset.strip?.futures.filter((future) => this.uses.has(future)) ?? []);
      for (const series of read) {
        const { times } = series.fixings;
        for (const time of times.slice(countUpTo(times, from), countUpTo(times, to))) {
          const day = days.day(time);
          if (day === undefined || asset.calendar.isOpen(day) || rule.calendar.isOpen(day)) continue;
          if (!this.useOf(series).observed.has(time))
            unused.set(series, (unused.get(series) ?? new Set<number>()).add(time));
        }
      }
    }
    return unused;
  }
}

function missingFixings(series: Underlying, times: number[], clock: Clock): PricingError {
  const inAll = times.length > MOST_FAULTS ? ` (${times.length} dates have none)` : "";
  const faults = times.slice(0, MOST_FAULTS).map((time) => ({
    pointer: `${series.locate()}/fixings`,
    detail: `${nameOf(series)} has no fixing for ${clock.date(time)}${inAll}: add it, or see market.missingFixings. An option's leg may give a pastAverage instead.`,
  }));
  return new PricingError("missing-fixing", faults);
}
