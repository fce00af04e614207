// A deal as the periods that it has left, and what each of them pays. Pointers here lead from the deal.

import type { Deal, DealPayoff, PeriodDeal } from "../schema/deal.js";
import type { Notice } from "../schema/notice.js";
import { refusal } from "../schema/problem.js";
import { checkDeal, warningsOf } from "./rules.js";
import type { Settlement, Settlements } from "./settlement.js";
import { spanAt, tenorOf } from "./tenor.js";

export interface Period {
  /** Among all the deal's periods, paid ones included. */
  index: number;
  settlement: Settlement;
  quantity: number;
  /** For each unit, paid by the book's owner. */
  premium: number;
}

export interface Position<Strike> {
  type: DealPayoff["type"];
  /** For each unit of quantity. Negative if sold. */
  size: number;
  strike: Strike;
}

/** `Strike` says whether one may still have to be solved for. */
export interface ExpandedDeal<Strike = DealPayoff["strike"]> {
  periods: Period[];
  positions: Position<Strike>[];
  warnings: Notice[];
}

export function inPeriod(values: number | number[], index: number): number {
  return typeof values === "number" ? values : values[index];
}

function expandPeriods(deal: PeriodDeal, settlements: Settlements): ExpandedDeal {
  const { per, payoffs, premium = 0 } = deal;
  const tenor = tenorOf(deal, settlements.market.clock);
  checkDeal(deal, tenor);
  const terms = settlements.termsOf(deal);
  const periods: Period[] = [];
  for (let index = 0; index < tenor.count; index++) {
    const span = spanAt(tenor, index);
    const settlement = terms.settlementOf(span);
    if (!settlement) continue;
    const units =
      per === "calendar-day" ? span.last - span.first + 1 : per === "pricing-day" ? settlement.pricingDays : 1;
    periods.push({
      index,
      settlement,
      quantity: units * inPeriod(deal.quantity, index),
      premium: inPeriod(premium, index),
    });
  }
  const solved = payoffs.findIndex(({ strike }) => strike === "solve");
  if (solved >= 0 && (periods.length < tenor.count || periods[0].settlement.hasBegun)) {
    const detail =
      "Pricing has begun, so a solved strike would not be the one agreed: send the strike that was booked.";
    throw refusal("invalid-request", `/payoffs/${solved}/strike`, detail);
  }
  const positions = payoffs.map(({ side, type, strike, ratio = 1 }) => ({
    type,
    size: side === "buy" ? ratio : -ratio,
    strike,
  }));
  return { periods, positions, warnings: warningsOf(deal) };
}

export function expandDeal(deal: Deal, settlements: Settlements): ExpandedDeal {
  if (!("option" in deal)) return expandPeriods(deal, settlements);
  const { type, strike, quantity = 1 } = deal.option;
  const settlement = settlements.ofOption(deal.option);
  const periods = settlement ? [{ index: 0, settlement, quantity, premium: 0 }] : [];
  return { periods, positions: [{ type, size: 1, strike }], warnings: [] };
}
