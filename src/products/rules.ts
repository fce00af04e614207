// The rules on a deal that span its fields, which its schema cannot state.
import { monthOf } from "../market/time/dates.js";
import { monthSpan } from "../market/time/windows.js";
import type { PeriodDeal } from "../schema/deal.js";
import { refusal, show } from "../schema/problem.js";
import { PRICING_RULES, type PricedLeg } from "./pricing.js";
import type { Tenor } from "./tenor.js";

function invalid(pointer: string, detail: string): Error {
  return refusal("invalid-request", pointer, detail);
}

function checkList(list: unknown, { count }: Tenor, locate: () => string): void {
  if (!Array.isArray(list) || list.length === count) return;
  const detail = `There are ${list.length} entries for ${count} periods: give one for each period, paid ones included, or one number for all.`;
  throw refusal("invalid-schedule", locate(), detail);
}

function checkSwaption({ payoffs, premium, margined, legs = [] }: PeriodDeal): void {
  const rule = "A deal with exercise is an option on a plain swap";
  for (const [k, { type, strike }] of payoffs.entries()) {
    if (type !== "swap") throw invalid(`/payoffs/${k}/type`, `${rule}: send the ${type} as a deal of its own.`);
    if (strike === "solve") throw invalid(`/payoffs/${k}/strike`, `${rule}, whose strike is given: send a number.`);
  }
  if (premium !== undefined)
    throw invalid("/premium", `${rule}, and its price is owed whether or not it is exercised: remove premium.`);
  if (margined) throw invalid("/margined", `${rule}, which is discounted: remove margined.`);
  const converted = legs.findIndex(({ conversion }) => conversion);
  if (converted >= 0)
    throw invalid(`/legs/${converted}/conversion`, `${rule} in one currency: quote the asset in that of the deal.`);
}

/** What needs no quotes. */
export function checkDeal(deal: PeriodDeal, tenor: Tenor): void {
  const { asset, legs, payoffs } = deal;
  if (asset === undefined && !legs) throw invalid("/asset", 'The deal has neither "asset" nor "legs": add one.');
  if (asset !== undefined && legs) throw invalid("/legs", "The deal has both asset and legs: keep one.");
  checkList(deal.quantity, tenor, () => "/quantity");
  checkList(deal.premium, tenor, () => "/premium");
  let isSolving = false;
  for (let k = 0; k < payoffs.length; k++) {
    const { strike } = payoffs[k];
    checkList(strike, tenor, () => `/payoffs/${k}/strike`);
    if (strike !== "solve") continue;
    if (isSolving) throw invalid(`/payoffs/${k}/strike`, "Only one strike can be solved for: give this one.");
    isSolving = true;
  }
  if (deal.exercise) checkSwaption(deal);
}

function ruleInWords({ pricing, isIndex, leg }: PricedLeg): string {
  return isIndex ? `${show(leg.asset)} is an index that settles by "${pricing}"` : `The pricing is "${pricing}"`;
}

/** Whether each leg's fields suit the way that it prices. */
export function checkLegs(deal: PeriodDeal, legs: PricedLeg[]): void {
  for (const [k, priced] of legs.entries()) {
    const { isIndex, pricing, leg } = priced;
    if (isIndex && deal.legs?.[k].pricing)
      throw invalid(`/legs/${k}/pricing`, `${ruleInWords(priced)}: remove the leg's pricing.`);
    if (leg.nearby !== undefined && (isIndex || PRICING_RULES[pricing].isOwnContract))
      throw invalid(`/legs/${k}/nearby`, `${ruleInWords(priced)}, on each period's own month: remove nearby.`);
  }
  const other = deal.pricing && legs.find(({ pricing }) => pricing !== deal.pricing);
  if (other && legs.every(({ isIndex }) => isIndex))
    throw invalid("/pricing", `${ruleInWords(other)}: remove pricing.`);
  if (deal.rollWeight !== undefined && legs.every(({ pricing }) => pricing !== "roll"))
    throw invalid("/rollWeight", 'rollWeight is for the pricing "roll": add that, or remove rollWeight.');
}

/** Whether the deal's periods suit the way that its legs price. */
export function checkPeriods({ per }: PeriodDeal, { first, last, months }: Tenor, legs: PricedLeg[]): void {
  if (per === "pricing-day" && PRICING_RULES[legs[0].pricing].isOneDay)
    throw invalid("/per", `${ruleInWords(legs[0])}, on one day a month: use "period" or "calendar-day".`);
  const monthly = legs.find(({ pricing }) => pricing !== "average");
  if (!monthly) return;
  const rule = `${ruleInWords(monthly)}, which needs whole single months`;
  if (months > 1 && monthOf(first) !== monthOf(last)) throw invalid("/period", `${rule}: use the period "month".`);
  if (first !== monthSpan(monthOf(first)).first) throw invalid("/from", `${rule}: give from as a whole month.`);
  if (last !== monthSpan(monthOf(last)).last) throw invalid("/to", `${rule}: give to as a whole month.`);
}
