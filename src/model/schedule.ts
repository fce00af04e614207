// A leg's dates and weights.

import type { Asset } from "../market/asset.js";
import { IF_FUTURES } from "../market/curve.js";
import type { Market } from "../market/market.js";
import { Calendar, listedHolidays } from "../market/time/calendar.js";
import { type Clock, monthStart, parseDay, parseMonth, SAME_TIME } from "../market/time/dates.js";
import { type Vector, vector } from "../math/vector.js";
import type { Notice } from "../schema/notice.js";
import type {
  Averaging,
  CalendarSchedule,
  DealOption,
  EvenSchedule,
  Leg,
  MonthSchedule,
  Option,
} from "../schema/option.js";
import { refusal } from "../schema/problem.js";
import { countDays, type DateRule, listDays } from "./business-days.js";

/** A leg with its asset and the rule for its dates, before any date is listed. */
export interface DatedLeg {
  leg: DealOption["legs"][number];
  index: number;
  asset: Asset;
  averaging: Averaging | undefined;
  /** For a schedule of business days. */
  rule: DateRule | undefined;
  /** The JSON Pointer to a field of its averaging, which may be the option's. */
  locate(field?: string): string;
}

/** A leg's observations, in the order given. A weight includes the leg's own. */
export interface LegSchedule {
  times: Vector;
  weights: Vector;
}

function requireOrder({ from, to }: EvenSchedule | CalendarSchedule, isReversed: boolean, locate: () => string): void {
  if (isReversed) throw refusal("invalid-schedule", locate(), `from (${from}) is after to (${to}): swap them.`);
}

function ruleOf(dates: CalendarSchedule | MonthSchedule, asset: Asset, locate: () => string): DateRule {
  const { clock, calendars } = asset.market;
  let calendar =
    dates.calendar === undefined ? asset.calendar : calendars.get(dates.calendar, () => `${locate()}/calendar`);
  if (dates.holidays) calendar = calendar.and(new Calendar(0, [listedHolidays(dates.holidays)]));
  if ("month" in dates) {
    const month = parseMonth(dates.month);
    const first = clock.checked(monthStart(month), dates.month, () => `${locate()}/month`);
    return { first, last: monthStart(month + 1) - 1, frequency: "daily", adjust: "none", calendar };
  }
  const { from, to, frequency, adjust } = dates;
  const first = clock.checked(parseDay(from), from, () => `${locate()}/from`);
  const last = clock.checked(parseDay(to), to, () => `${locate()}/to`);
  requireOrder(dates, first > last, locate);
  if (adjust && frequency === "daily")
    throw refusal(
      "invalid-request",
      `${locate()}/adjust`,
      "A daily schedule has business days only, so none moves: remove adjust.",
    );
  return { first, last, frequency, adjust: adjust ?? "modified-preceding", calendar };
}

function averagedLeg(leg: Leg, index: number, asset: Asset, averaging: Averaging): DatedLeg {
  const locate = (field = "dates"): string => `/option${leg.averaging ? `/legs/${index}` : ""}/averaging/${field}`;
  const { dates } = averaging;
  const rule = Array.isArray(dates) || "count" in dates ? undefined : ruleOf(dates, asset, locate);
  return { leg, index, asset, averaging, rule, locate };
}

const locateExpiry = (): string => "/option/expiry";

export function datedLegs(option: Option, market: Market): DatedLeg[] {
  const legs = new Array<DatedLeg>(option.legs.length);
  let index = 0;
  const locateAsset = (): string => `/option/legs/${index}/asset`;
  for (; index < legs.length; index++) {
    const leg = option.legs[index];
    const asset = market.asset(leg.asset, locateAsset);
    const averaging = leg.averaging ?? option.averaging;
    legs[index] = averaging
      ? averagedLeg(leg, index, asset, averaging)
      : { leg, index, asset, averaging, rule: undefined, locate: locateExpiry };
  }
  return legs;
}

/** Among this many legs, a repeated asset is found sooner by comparing them than with a set. */
const FEW_LEGS = 16;

/** The legs' assets and their currencies, each once. */
export function assetsOf(legs: DatedLeg[]): Asset[] {
  const assets = new Array<Asset>(legs.length);
  let isPlain = legs.length <= FEW_LEGS;
  for (let k = 0; k < legs.length && isPlain; k++) {
    assets[k] = legs[k].asset;
    if (assets[k].currency) isPlain = false;
    for (let j = 0; j < k; j++) if (assets[j] === assets[k]) isPlain = false;
  }
  return isPlain
    ? assets
    : [...new Set(legs.flatMap(({ asset }) => (asset.currency ? [asset, asset.currency] : asset)))];
}

/** How many observations a leg has, without listing them. */
export function countObservations({ averaging, rule }: DatedLeg): number {
  if (!averaging) return 1;
  if (rule) return countDays(rule);
  return Array.isArray(averaging.dates) ? averaging.dates.length : (averaging.dates as EvenSchedule).count;
}

/** The earliest and latest times of an averaged leg, give or take a move to a business day. */
export function spanOf({ averaging, rule, locate }: DatedLeg, clock: Clock): [number, number] {
  if (rule) return [clock.timeOfDay(rule.first), clock.timeOfDay(rule.last)];
  const dates = averaging?.dates as Extract<Averaging["dates"], unknown[]> | EvenSchedule;
  const times = Array.isArray(dates)
    ? listedTimes(dates, clock, locate)
    : [clock.time(dates.from, () => `${locate()}/from`), clock.time(dates.to, () => `${locate()}/to`)];
  let [from, to] = [Infinity, -Infinity];
  for (const time of times) [from, to] = [Math.min(from, time), Math.max(to, time)];
  return [from, to];
}

function listedTimes(dates: (string | number)[], clock: Clock, locate: () => string): Vector {
  const times = vector(dates.length);
  let i = 0;
  const locateDate = (): string => `${locate()}/${i}`;
  for (; i < dates.length; i++) times[i] = clock.time(dates[i], locateDate);
  return times;
}

function evenTimes(dates: EvenSchedule, clock: Clock, locate: () => string): Vector {
  // Between calendar dates the spacing is in days, and the hours to the close are added afterwards.
  const isDated = typeof dates.from === "string" && typeof dates.to === "string";
  const spacer = isDated ? clock.withoutHours() : clock;
  const from = spacer.time(dates.from, () => `${locate()}/from`);
  const to = spacer.time(dates.to, () => `${locate()}/to`);
  requireOrder(dates, from > to + SAME_TIME, locate);
  const { count } = dates;
  if (count === 1 && to > from + SAME_TIME)
    throw refusal(
      "invalid-schedule",
      `${locate()}/count`,
      `One date cannot be both ${dates.from} and ${dates.to}: make them equal, or raise count.`,
    );
  const times = vector(count);
  const step = (to - from) / (count - 1);
  const close = isDated ? clock.close : 0;
  for (let i = 0; i < count; i++) {
    const time = i < count - 1 ? from + i * step : to;
    times[i] = clock.isHistory(time) ? time : Math.abs(time) <= SAME_TIME ? close : time + close;
  }
  return times;
}

function timesOf({ averaging, rule, locate }: DatedLeg, expiry: number, clock: Clock): Vector {
  if (!averaging) {
    const times = vector(1);
    times[0] = expiry;
    return times;
  }
  const { dates } = averaging;
  if (Array.isArray(dates)) return listedTimes(dates, clock, locate);
  if (!rule) return evenTimes(dates as EvenSchedule, clock, locate);
  const days = listDays(rule);
  if (days.length === 0) {
    const when = "month" in dates ? `in ${dates.month}` : `from ${dates.from} to ${dates.to}`;
    throw refusal("invalid-schedule", locate(), `There is no business day ${when}: widen the period.`);
  }
  const times = vector(days.length);
  for (let i = 0; i < days.length; i++) times[i] = clock.timeOfDay(days[i]);
  return times;
}

/** Weights written to ten digits still count as adding up to 1. */
const NORMALISED = 1e-9;

export function legSchedule(
  dated: DatedLeg,
  weight: number,
  expiry: number,
  clock: Clock,
  warnings: Notice[],
): LegSchedule {
  const { averaging, locate } = dated;
  const times = timesOf(dated, expiry, clock);
  const given = averaging?.weights;
  if (given && given.length !== times.length)
    throw refusal(
      "invalid-schedule",
      locate("weights"),
      `There are ${given.length} weights for ${times.length} dates: give one per date.`,
    );
  const weights = vector(times.length);
  const equal = weight / times.length;
  for (let i = 0; i < times.length; i++) {
    if (times[i] > expiry + SAME_TIME) {
      const hint = dated.asset.strip ? "" : IF_FUTURES;
      const detail = `The observation on ${clock.date(times[i])} is after expiry (${clock.date(expiry)}): remove it, or move expiry.${hint}`;
      throw refusal("invalid-schedule", Array.isArray(averaging?.dates) ? `${locate()}/${i}` : locate(), detail);
    }
    weights[i] = given ? weight * given[i] : equal;
  }
  const total = given?.reduce((sum, w) => sum + w, 0) ?? 1;
  if (!(Math.abs(total - 1) <= NORMALISED))
    warnings.push({
      code: "weights-not-normalised",
      subject: "weights",
      words: `The weights of leg ${dated.index} add up to ${total}, not 1. They are used as given.`,
    });
  return { times, weights };
}
