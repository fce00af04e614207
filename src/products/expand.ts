// A deal as its periods, and the positions in each. Pointers here lead from the deal.
import { type Clock, parseDay } from "../market/time/dates.js";
import type { Deal, Exercise, PeriodDeal } from "../schema/deal.js";
import type { Notice } from "../schema/notice.js";
import type { Option } from "../schema/option.js";
import { refusal, unlessRefused } from "../schema/problem.js";
import type { Item, Period, Position } from "./positions.js";
import { checkDeal, checkPeriods } from "./rules.js";
import type { Settlement, Settlements } from "./settlement.js";
import { lateExercise, swaptionOn } from "./swaption.js";
import { spanAt, type Tenor, tenorOf } from "./tenor.js";
import { dealTraps } from "./traps.js";

/** `index` is among all the deal's periods, paid ones included. */
function inPeriod(values: number | number[], index: number): number {
  return typeof values === "number" ? values : values[index];
}

/** The payoffs in their order, and then any premium. A strike that is sought is NaN. */
function positionsOf({ payoffs, premium }: PeriodDeal, index: number): Position[] {
  const positions = payoffs.map(
    ({ side, type, strike, ratio = 1 }): Position => ({
      kind: type === "swap" ? "forward" : type,
      strike: strike === "solve" ? Number.NaN : inPeriod(strike, index),
      size: side === "buy" ? ratio : -ratio,
    }),
  );
  if (premium !== undefined) positions.push({ kind: "cash", strike: 0, size: -inPeriod(premium, index) });
  return positions;
}

function itemOf(all: Period[], warnings: Notice[]): Item {
  const periods = all.filter(({ settlement }) => !settlement.paidOn);
  return { periods, paid: all.filter(({ settlement }) => settlement.paidOn), warnings };
}

/** The deal as it is once it has come into being. */
function expandFirm(deal: PeriodDeal, tenor: Tenor, settlements: Settlements): Item {
  const { per, payoffs, premium } = deal;
  const terms = settlements.termsOf(deal);
  checkPeriods(deal, tenor, terms.legs);
  const varies = Array.isArray(premium) || payoffs.some(({ strike }) => Array.isArray(strike));
  const shared = varies ? undefined : positionsOf(deal, 0);
  const periods: Period[] = [];
  for (let index = 0; index < tenor.count; index++) {
    const span = spanAt(tenor, index);
    const settlement = terms.settlementOf(span);
    if (!settlement) continue;
    const units =
      per === "calendar-day" ? span.last - span.first + 1 : per === "pricing-day" ? settlement.pricingDays : 1;
    periods.push({
      settlement,
      quantity: units * inPeriod(deal.quantity, index),
      positions: shared ?? positionsOf(deal, index),
    });
  }
  const item = itemOf(periods, dealTraps(deal, tenor));
  if (periods.length > 0) terms.traps.warn(deal, periods, item.warnings);
  const sought = payoffs.findIndex(({ strike }) => strike === "solve");
  if (sought < 0) return item;
  if (item.periods.length < tenor.count || periods[0].settlement.hasBegun) {
    const detail =
      "Pricing has begun, so a solved strike would not be the one agreed: send the strike that was booked.";
    throw refusal("invalid-request", `/payoffs/${sought}/strike`, detail);
  }
  return { ...item, sought };
}

/** Until its date is past it is an option, which a scenario's later date exercises by the market. */
function expandSwaption(deal: PeriodDeal, exercise: Exercise, tenor: Tenor, settlements: Settlements): Item {
  const { clock } = settlements.market;
  const { date, exercised } = exercise;
  const day = clock.checked(parseDay(date), date, () => "/exercise/date");
  const isPast = day < clock.today;
  if (isPast && exercised === undefined) {
    const detail = `The exercise date, ${date}, is past, and the market cannot say what was chosen: add exercised, true or false.`;
    throw refusal("invalid-request", "/exercise/exercised", detail);
  }
  const hasLapsed = isPast && !exercised;
  const firm = (): Item => expandFirm(deal, tenor, settlements);
  // One that has lapsed needs no quotes.
  const swap = hasLapsed ? (unlessRefused(firm) ?? itemOf([], [])) : firm();
  const all = [...swap.paid, ...swap.periods];
  const firstDay = all.length === tenor.count ? all[0].settlement.firstDay : undefined;
  // Of a first period that has been dropped, it is known only that it priced by its end, and before today.
  if (day > (firstDay ?? Math.min(spanAt(tenor, 0).last, clock.today - 1))) throw lateExercise(exercise, firstDay);
  if (isPast) return hasLapsed ? itemOf([], []) : swap;
  return { ...swap, periods: [swaptionOn(swap.periods, exercise, settlements)], underlying: swap.periods };
}

/** One option is one period. */
export function optionPeriod({ type, strike, quantity = 1 }: Option, settlement: Settlement): Period {
  return { settlement, quantity, positions: [{ kind: type, strike, size: 1 }] };
}

function isTraded({ tradeDate }: Deal, clock: Clock): boolean {
  return tradeDate === undefined || clock.checked(parseDay(tradeDate), tradeDate, () => "/tradeDate") <= clock.today;
}

export function expandDeal(deal: Deal, settlements: Settlements): Item {
  const { clock } = settlements.market;
  if ("option" in deal) {
    const option = deal.margined ? { ...deal.option, margined: deal.margined } : deal.option;
    const settlement = isTraded(deal, clock) && settlements.ofOptionDeal(option);
    return itemOf(settlement ? [optionPeriod(option, settlement)] : [], []);
  }
  const tenor = tenorOf(deal, clock);
  checkDeal(deal, tenor);
  if (!isTraded(deal, clock)) return itemOf([], []);
  const { exercise } = deal;
  return exercise ? expandSwaption(deal, exercise, tenor, settlements) : expandFirm(deal, tenor, settlements);
}
