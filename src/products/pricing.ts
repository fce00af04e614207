// The pricing rules: each turns one leg of a deal, in one period, into the legs of an option.
import type { Asset } from "../market/asset.js";
import type { Strip } from "../market/futures/strip.js";
import type { Calendar } from "../market/time/calendar.js";
import { formatDay, formatMonth, monthOf } from "../market/time/dates.js";
import { monthSpan, openPart, type Span, type WindowRule, windowOf } from "../market/time/windows.js";
import type { PeriodDeal, Pricing } from "../schema/deal.js";
import type { Leg } from "../schema/option.js";
import { refusal, show } from "../schema/problem.js";

/** One leg of a deal on a market. Its asset and calendar are found when asked for, as a paid period needs neither. */
export interface PricedLeg {
  /** Its fields that an option's leg has too. */
  leg: Leg;
  deal: Pick<PeriodDeal, "calendar" | "rollWeight">;
  /** An index's is the way that it settles. */
  pricing: Pricing;
  isIndex: boolean;
  /** The field that gives `pricing`. */
  pointer: string;
  asset(): Asset;
  /** Of its pricing days. */
  calendar(): Calendar;
}

/** What a leg observes in a period, from its first pricing day to its last. */
export interface Observed extends Span {
  days: number;
  legs: Leg[];
}

interface PricingRule {
  observe(leg: PricedLeg, period: Span): Observed;
  /** It prices on one day. */
  isOneDay?: true;
  /** It follows the contract of its period's month. */
  isOwnContract?: true;
}

/** WTI's prompt contract expires about two thirds of the way through each month. */
const USUAL_ROLL_WEIGHT = 2 / 3;

function overlap(a: Span, b: Span): Span {
  return { first: Math.max(a.first, b.first), last: Math.min(a.last, b.last) };
}

/** A whole month's window is closed only on the wrong calendar. */
function noPricingDay({ first, last }: Span): Error {
  const fault = `The period from ${formatDay(first)} to ${formatDay(last)} has no pricing day`;
  const field =
    monthOf(first) === monthOf(first - 1) ? "from" : monthOf(last) === monthOf(last + 1) ? "to" : "calendar";
  const mend = field === "calendar" ? "use a calendar that is open in its window" : "move from or to";
  return refusal("invalid-schedule", `/${field}`, `${fault}: ${mend}.`);
}

/** Every business day of a window. */
function daily(priced: PricedLeg, period: Span, window: Span, contract?: string): Observed {
  const calendar = priced.calendar();
  const open = openPart(window, calendar);
  if (!open) throw noPricingDay(period);
  const [from, to] = [formatDay(window.first), formatDay(window.last)];
  const averaging = { dates: { from, to, frequency: "daily" as const, calendar: priced.deal.calendar } };
  return { ...open, days: calendar.count(open.first, open.last), legs: [{ ...priced.leg, contract, averaging }] };
}

function inWindow(rule: WindowRule): PricingRule["observe"] {
  return (priced, period) => daily(priced, period, windowOf(rule, monthOf(period.first), priced.calendar()));
}

/** The windows of the period's months. A month that is cut short keeps only its days in the period. */
function onIndex(priced: PricedLeg, period: Span): Observed {
  const strip = priced.asset().strip as Strip<Asset>;
  const parts: Observed[] = [];
  for (let month = monthOf(period.first); month <= monthOf(period.last); month++) {
    const { first, last } = monthSpan(month);
    const isWhole = period.first <= first && last <= period.last;
    const window = isWhole ? strip.windowOf(month) : overlap(strip.windowOf(month), period);
    // The rule's days may lie in a listed month's own window, whose price must not stand in for this month's.
    const contract = strip.mayHaveOwnWindow(month) ? formatMonth(month) : undefined;
    if (openPart(window, priced.calendar())) parts.push(daily(priced, period, window, contract));
  }
  if (parts.length === 0) throw noPricingDay(period);
  const all = daily(priced, period, { first: parts[0].first, last: parts[parts.length - 1].last });
  const days = parts.reduce((total, part) => total + part.days, 0);
  if (days === all.days && parts.every(({ legs: [leg] }) => !leg.contract)) return all;
  // Each month needs its own leg if it is named, or if the windows leave days between them.
  return {
    ...all,
    days,
    legs: parts.map(({ legs: [leg], days: own }) => ({ ...leg, weight: (leg.weight * own) / days })),
  };
}

/** The strip, which must have a contract for the month. */
function stripWith({ asset, pricing, pointer }: PricedLeg, month: number): Strip<Asset> {
  const { strip, name, quotes } = asset();
  if (!strip) {
    const detail = `"${pricing}" settles on a futures contract, and ${show(name)} has none: quote it as contracts, or use "average".`;
    throw refusal("invalid-request", pointer, detail);
  }
  if (strip.product?.lists(month) === false) {
    const detail = `"${pricing}" settles each month on its own contract, and ${quotes.product} has none for ${formatMonth(month)}: send one deal for each month that it lists.`;
    throw refusal("invalid-schedule", pointer, detail);
  }
  return strip;
}

function settlementDay(priced: PricedLeg, month: number, field: "lastTrade" | "optionExpiry"): number {
  const strip = stripWith(priced, month);
  const { market, name, locate } = priced.asset();
  const future = strip.find(month);
  if (future) {
    const day = market.clock.day(future[field]);
    if (day !== undefined) return day;
    const detail = `A deal settles on this day, and counts business days from it: give it as "YYYY-MM-DD".`;
    throw refusal("invalid-request", `${future.locate()}/${field}`, detail);
  }
  if (!strip.product) {
    const detail = `${show(name)} has no contract ${formatMonth(month)}, on which a period settles: add that month to its contracts.`;
    throw refusal("missing-contract", `${locate()}/contracts`, detail);
  }
  const lastTrade = strip.product.lastTrade(month);
  return field === "lastTrade" ? lastTrade : strip.product.optionExpiry(lastTrade, month);
}

function onDayOf(field: "lastTrade" | "optionExpiry"): PricingRule["observe"] {
  return (priced, { first }) => {
    const day = settlementDay(priced, monthOf(first), field);
    const leg = { ...priced.leg, contract: formatMonth(monthOf(first)), averaging: { dates: [formatDay(day)] } };
    return { first: day, last: day, days: 1, legs: [leg] };
  };
}

function whilePrompt(priced: PricedLeg, period: Span): Observed {
  const month = monthOf(period.first);
  return daily(priced, period, stripWith(priced, month).promptSpan(month), formatMonth(month));
}

/** The share of a month's business days that lie in a span. */
function shareOfDays(month: number, span: Span, calendar: Calendar): number {
  const days = calendar.list(monthSpan(month).first, monthSpan(month).last);
  return days.filter((day) => day >= span.first && day <= span.last).length / Math.max(days.length, 1);
}

function roll(priced: PricedLeg, period: Span): Observed {
  const month = monthOf(period.first);
  const observed = whilePrompt(priced, period);
  const strip = stripWith(priced, month);
  const second = strip.monthAfter(month, 1);
  const { rollWeight = USUAL_ROLL_WEIGHT } = priced.deal;
  const share = rollWeight === "days" ? shareOfDays(month, strip.promptSpan(second), priced.calendar()) : rollWeight;
  const [front] = observed.legs;
  const short = (delivery: number, part: number): Leg[] =>
    part === 0 ? [] : [{ ...front, contract: formatMonth(delivery), weight: -part * front.weight }];
  return { ...observed, legs: [front, ...short(second, share), ...short(strip.monthAfter(month, 2), 1 - share)] };
}

export const PRICING_RULES: Record<Pricing, PricingRule> = {
  average: { observe: (priced, period) => daily(priced, period, period) },
  "trade-month": { observe: inWindow("trade-month") },
  "first-of-month": { observe: inWindow("first-of-month"), isOneDay: true },
  "end-of-month": { observe: inWindow("end-of-month"), isOneDay: true },
  "last-trade": { observe: onDayOf("lastTrade"), isOneDay: true, isOwnContract: true },
  "option-expiry": { observe: onDayOf("optionExpiry"), isOneDay: true, isOwnContract: true },
  prompt: { observe: whilePrompt, isOwnContract: true },
  roll: { observe: roll, isOwnContract: true },
};

export function observe(priced: PricedLeg, period: Span): Observed {
  return priced.isIndex ? onIndex(priced, period) : PRICING_RULES[priced.pricing].observe(priced, period);
}
