// A trade's use of fixings: those it found, lacked, estimated or passed over.

import type { Asset } from "../market/asset.js";
import { fixingFor, missingFixings } from "../market/fixings.js";
import { forwardAt } from "../market/forwards.js";
import type { Market } from "../market/market.js";
import { WEEKDAYS } from "../market/time/calendar.js";
import { type Clock, formatMonth, SAME_TIME } from "../market/time/dates.js";
import { counterpartOf, nameOf, type Underlying } from "../market/underlying.js";
import { oddityOfFixing, quotedPrice } from "../market/unusual.js";
import { countUpTo } from "../math/vector.js";
import type { Notice } from "../schema/notice.js";
import { MOST_FAULTS, type PricingError } from "../schema/problem.js";
import { type DaySources, isPrompt } from "./roll.js";
import type { DatedLeg } from "./schedule.js";

/** What a trade made of one series. Each set holds times. */
interface Use {
  observed: Set<number>;
  missing: Set<number>;
  estimated: Set<number>;
  /** Those read between a roll and the old contract's last trade, with the new month. */
  ambiguous: Map<number, number>;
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

/** The clock of an asset's fixings: that of the market which they were sent with. */
function daysOf({ sent }: Asset): Clock {
  return sent.market.clock.withoutHours();
}

export class History {
  private readonly uses = new Map<Underlying, Use>();

  constructor(private readonly market: Market) {}

  private useOf(series: Underlying): Use {
    let use = this.uses.get(series);
    if (!use) {
      use = { observed: new Set(), missing: new Set(), estimated: new Set(), ambiguous: new Map(), values: new Map() };
      this.uses.set(series, use);
    }
    return use;
  }

  /**
   * The price that `series` fixed at, for a time up to today's close. Only today's may be absent: `close` refuses a gap in
   * the past, and a date that a scenario has passed over fixes at the price of what it observes.
   */
  fixing(series: DaySources, time: number, observed: () => Underlying = () => series.main): number | undefined {
    const { clock } = this.market;
    const day = clock.fixingTime(time);
    // Between the markets of a close, an asset's fixings may be as of a later day than the first valuation.
    const sentOn = series.main.asset.sent.market.clock;
    const fixing = this.find(series, sentOn.today === clock.today ? day - clock.elapsed : day);
    return fixing ?? (day < clock.elapsed - SAME_TIME ? this.quoted(observed(), time + clock.elapsed) : undefined);
  }

  private find(sources: DaySources, time: number): number | undefined {
    const { main, rolledTo } = sources;
    if (time > SAME_TIME && this.market.skipsLaterFixings) return undefined;
    const isDue = time < -SAME_TIME;
    const found = fixingFor(sources, time, isDue && main.asset.sent.market.quotes.missingFixings === "previous");
    const use = this.useOf(found?.series ?? main);
    if (!found) {
      if (!isDue) return undefined;
      use.missing.add(time);
      return Number.NaN;
    }
    if (found.isEstimate) use.estimated.add(time);
    else use.observed.add(found.time);
    if (rolledTo !== undefined && !found.series.month && !found.isEstimate) use.ambiguous.set(time, rolledTo);
    use.values.set(found.time, found.value);
    return found.value;
  }

  /** The spot, or the forward or contract, as it stood at the first valuation. */
  private quoted(observed: Underlying, time: number): number {
    const asset = (this.market.beforeDate ?? this.market).asset(observed.asset.name, observed.locate);
    const { forwards } = counterpartOf(observed, asset);
    return forwardAt(forwards, forwards.spot ? 0 : time) - asset.shift;
  }

  close(legs: DatedLeg[], warnings: Notice[]): void {
    for (const [series, use] of this.uses) {
      const clock = daysOf(series.asset);
      if (use.missing.size > 0) throw refuseMissing(series, ascending(use.missing), legs);
      if (use.estimated.size > 0) {
        const words = `${nameOf(series)} has no fixing for ${datesAt(ascending(use.estimated), clock)}. The latest one before stands in.`;
        warnings.push({ code: "fixing-estimated", subject: series.asset.name, words });
      }
      if (use.ambiguous.size > 0) {
        const times = ascending(use.ambiguous.keys());
        const month = formatMonth(use.ambiguous.get(times[0]) as number);
        const words = `The fixing of ${nameOf(series)} for ${datesAt(times, clock)} is read as the new contract's, as the roll has passed. A vendor's front-month series still holds the old one until its last trade. Giving the new contract (${month}${times.length > 1 ? " first" : ""}) its own fixing for that day ends this warning.`;
        warnings.push({ code: "fixing-ambiguous", subject: series.asset.name, words });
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
      const words = `${nameOf(series)} has a fixing for ${datesAt(ascending(times), daysOf(series.asset))}, when its calendar is closed, and no leg observes it. The calendar is probably wrong: set the asset's own.`;
      warnings.push({ code: "fixing-unused", subject: series.asset.name, words });
    }
  }

  /** Fixings on a closed day inside a daily schedule: the asset's own, or those of the contracts that were read. */
  private unused(legs: DatedLeg[]): Map<Underlying, Set<number>> {
    const unused = new Map<Underlying, Set<number>>();
    for (const { leg, asset, rule } of legs) {
      if (rule?.frequency !== "daily") continue;
      const days = daysOf(asset);
      const from = days.timeOfDay(rule.first) - SAME_TIME;
      const to = Math.min(days.timeOfDay(rule.last), 0) + SAME_TIME;
      const read = isPrompt(leg)
        ? [asset]
        : [asset, ...(asset.strip?.futures ?? [])].filter((one) => this.uses.has(one));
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

function refuseMissing(series: Underlying, times: number[], legs: DatedLeg[]): PricingError {
  const { asset } = series;
  return missingFixings(
    { name: nameOf(series), pointer: series.locate() },
    times.map((time) => daysOf(asset).date(time)),
    legs.some((leg) => leg.asset === asset && leg.rule?.frequency === "daily" && leg.rule.calendar === WEEKDAYS),
    "An option's leg may give a pastAverage instead.",
  );
}
