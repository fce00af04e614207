// The days on which one leg of a deal prices in one period.
import type { Asset } from "../market/asset.js";
import { findFixing } from "../market/fixings.js";
import type { Strip } from "../market/futures/strip.js";
import type { Calendar } from "../market/time/calendar.js";
import { formatDay, formatMonth, monthOf } from "../market/time/dates.js";
import type { Pricing } from "../schema/deal.js";
import type { Leg } from "../schema/option.js";
import { refusal, show } from "../schema/problem.js";
import type { Span } from "./tenor.js";

/** The first and last of the days, and how many there are. */
export interface PricingDays extends Span {
  count: number;
}

export function businessDays({ first, last }: Span, calendar: Calendar): PricingDays {
  const count = calendar.count(first, last);
  if (count === 0) {
    const detail = `The period from ${formatDay(first)} to ${formatDay(last)} has no pricing day: move from or to.`;
    throw refusal("invalid-schedule", monthOf(first) === monthOf(first - 1) ? "/from" : "/to", detail);
  }
  return { first: calendar.advance(first - 1, 1), last: calendar.advance(last + 1, -1), count };
}

function settlementDay(asset: Asset, strip: Strip, month: number, field: "lastTrade" | "optionExpiry"): number {
  const future = strip.find(month);
  if (future) {
    const day = asset.market.clock.day(future[field]);
    if (day !== undefined) return day;
    const detail = `A deal settles on this day, and counts business days from it: give it as "YYYY-MM-DD".`;
    throw refusal("invalid-request", `${future.locate()}/${field}`, detail);
  }
  if (!strip.product) {
    const detail = `${show(asset.name)} has no contract ${formatMonth(month)}, on which a period settles: add that month to its contracts.`;
    throw refusal("missing-contract", `${asset.locate()}/contracts`, detail);
  }
  const lastTrade = strip.product.lastTrade(month);
  return field === "lastTrade" ? lastTrade : strip.product.optionExpiry(lastTrade, month);
}

/** Whether the asset's own series, which follows the prompt contract, is the place to look for a contract's fixing. */
function fixesAsPrompt(asset: Asset, strip: Strip, month: number, day: number): boolean {
  const { clock } = asset.market;
  if (day > clock.today || strip.nearbyAt(clock.timeOfDay(day), 1).delivery !== month) return false;
  const time = clock.withoutHours().timeOfDay(day);
  const own = strip.find(month)?.fixings;
  return !own?.times.length || (findFixing(own, time, 0) < 0 && findFixing(asset.fixings, time, 0) >= 0);
}

/** A leg that observes its period's own contract, on the one day that `pricing` names. */
export function lastDayLeg(leg: Leg, asset: Asset, span: Span, pricing: Pricing): { leg: Leg; days: PricingDays } {
  const { strip } = asset;
  if (!strip) {
    const detail = `"${pricing}" settles on a futures contract, and ${show(asset.name)} has none: quote it as contracts, or use "average".`;
    throw refusal("invalid-request", "/pricing", detail);
  }
  const month = monthOf(span.first);
  const day = settlementDay(asset, strip, month, pricing === "last-trade" ? "lastTrade" : "optionExpiry");
  const contract = fixesAsPrompt(asset, strip, month, day) ? undefined : formatMonth(month);
  return {
    leg: { ...leg, contract, averaging: { dates: [formatDay(day)] } },
    days: { first: day, last: day, count: 1 },
  };
}

/** A month's contract is done by the end of that month, and by the last trade of any later one. */
export function latestSettlement({ strip, market }: Asset, { first, last }: Span): number {
  const later = strip?.futures.find(({ delivery }) => delivery >= monthOf(first));
  return Math.min(last, (later && market.clock.day(later.lastTrade)) ?? last);
}

export function hasFixedToday(asset: Asset): boolean {
  return [asset, ...(asset.strip?.futures ?? [])].some(({ fixings }) => findFixing(fixings, 0, 0) >= 0);
}
