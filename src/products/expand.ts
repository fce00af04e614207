// A deal as its periods, and the positions in each. Pointers here lead from the deal.
import type { Deal, PeriodDeal } from "../schema/deal.js";
import type { Notice } from "../schema/notice.js";
import type { Option } from "../schema/option.js";
import { refusal } from "../schema/problem.js";
import type { Item, Period, Position } from "./positions.js";
import { checkDeal, warningsOf } from "./rules.js";
import type { Settlement, Settlements } from "./settlement.js";
import { spanAt, tenorOf } from "./tenor.js";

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

function expandPeriods(deal: PeriodDeal, settlements: Settlements): Item {
  const { per, payoffs, premium } = deal;
  const tenor = tenorOf(deal, settlements.market.clock);
  checkDeal(deal, tenor);
  const terms = settlements.termsOf(deal);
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
  const item = itemOf(periods, warningsOf(deal));
  const sought = payoffs.findIndex(({ strike }) => strike === "solve");
  if (sought < 0) return item;
  if (item.periods.length < tenor.count || periods[0].settlement.hasBegun) {
    const detail =
      "Pricing has begun, so a solved strike would not be the one agreed: send the strike that was booked.";
    throw refusal("invalid-request", `/payoffs/${sought}/strike`, detail);
  }
  return { ...item, sought };
}

/** One option is one period. */
export function optionPeriod({ type, strike, quantity = 1 }: Option, settlement: Settlement): Period {
  return { settlement, quantity, positions: [{ kind: type, strike, size: 1 }] };
}

export function expandDeal(deal: Deal, settlements: Settlements): Item {
  if (!("option" in deal)) return expandPeriods(deal, settlements);
  const settlement = settlements.ofOptionDeal(deal.option);
  return itemOf(settlement ? [optionPeriod(deal.option, settlement)] : [], []);
}
