// A trade's use of fixings: those it found, lacked, estimated or passed over.

import { findFixing, LOOKBACK_DAYS } from "../market/fixings.js";
import { forwardAt } from "../market/level.js";
import type { Market } from "../market/market.js";
import { fixingSlip, quotedLevel } from "../market/slips.js";
import { type Clock, parseMonth, SAME_TIME } from "../market/time/dates.js";
import { nameOf, type Underlying } from "../market/underlying.js";
import { countUpTo } from "../math/vector.js";
import { MOST_FAULTS, PricingError } from "../schema/problem.js";
import type { Warning } from "../schema/responses.js";
import type { Period } from "./business-days.js";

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
  private readonly periods: { series: Underlying; period: Period }[] = [];

  constructor(private readonly market: Market) {}

  private useOf(series: Underlying): Use {
    let use = this.uses.get(series);
    if (!use) {
      use = { observed: new Set(), missing: new Set(), estimated: new Set(), values: new Map() };
      this.uses.set(series, use);
    }
    return use;
  }

  /** The fixing for a time up to 0, which is today. From the first valuation on it may be absent; `close` refuses the rest. */
  fixing(series: Underlying, time: number): number | undefined {
    const { fixings } = series;
    const { clock, quotes } = this.market;
    const use = this.useOf(series);
    const isHistory = clock.isHistory(time);
    const at = findFixing(fixings, time, isHistory && quotes.missingFixings === "previous" ? LOOKBACK_DAYS : 0);
    if (at < 0) {
      if (!isHistory) return undefined;
      use.missing.add(time);
      return Number.NaN;
    }
    if (fixings.times[at] < time - SAME_TIME) use.estimated.add(time);
    else use.observed.add(fixings.times[at]);
    use.values.set(fixings.times[at], fixings.values[at]);
    return fixings.values[at];
  }

  /** What a date that a scenario has passed over fixes at: the spot, or the forward or contract that it observes. */
  passedOver({ asset: { name, locate }, month }: Underlying, time: number): number {
    const { clock, beforeDate = this.market } = this.market;
    const asset = beforeDate.asset(name, locate);
    const { level } = (month && asset.strip?.find(parseMonth(month))) || asset;
    return forwardAt(level, level.spot ? 0 : time + clock.elapsed) - asset.shift;
  }

  /** Notes a daily schedule that reads a series, all of whose fixings inside it should be of use. */
  cover(series: Underlying, period: Period): void {
    const latest = this.periods.at(-1);
    if (latest?.series !== series || latest.period !== period) this.periods.push({ series, period });
  }

  close(warnings: Warning[]): void {
    const { clock } = this.market;
    for (const [series, use] of this.uses) {
      if (use.missing.size > 0) throw missingFixings(series, ascending(use.missing), clock);
      if (use.estimated.size > 0) {
        const detail = `${nameOf(series)} has no fixing for ${datesAt(ascending(use.estimated), clock)}. The latest one before stands in.`;
        warnings.push({ code: "fixing-estimated", detail });
      }
      const level = use.values.size > 0 ? quotedLevel(series.asset) : undefined;
      for (const [time, value] of use.values) {
        const slip = fixingSlip(series.asset, value, level);
        if (!slip) continue;
        const detail = `${series.locate()}/fixings has ${value} for ${clock.date(time)}. ${slip}`;
        warnings.push({ code: "unusual-input", detail });
        break;
      }
    }
    for (const [series, times] of this.unused()) {
      const detail = `${nameOf(series)} has a fixing for ${datesAt(ascending(times), clock)}, when its calendar is closed, and no leg observes it. The calendar is probably wrong: set the asset's own.`;
      warnings.push({ code: "fixing-unused", detail });
    }
  }

  private unused(): Map<Underlying, Set<number>> {
    const days = this.market.clock.withoutHours();
    const unused = new Map<Underlying, Set<number>>();
    for (const {
      series,
      period: { first, last },
    } of this.periods) {
      const { times } = series.fixings;
      const end = countUpTo(times, Math.min(days.timeOfDay(last), 0) + SAME_TIME);
      for (let at = countUpTo(times, days.timeOfDay(first) - SAME_TIME); at < end; at++) {
        if (this.useOf(series).observed.has(times[at])) continue;
        const day = days.day(times[at]);
        if (day !== undefined && !series.asset.calendar.isOpen(day))
          unused.set(series, (unused.get(series) ?? new Set<number>()).add(times[at]));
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
