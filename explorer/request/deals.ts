// What the page reads from a deal that the service has accepted. Its words may be in any of the service's spellings.
import type { Deal, DealPayoff, DealsRequest, Leg, PeriodDeal } from "../types.js";
import { listAt } from "./paths.js";

/** Past this many deals, the page lets the service interpolate. */
const MOST_EXACT = 100;

const word = (text: unknown): string => String(text).trim().toLowerCase();

export function isStrip(deal: Deal): deal is PeriodDeal {
  return "payoffs" in deal;
}

/** A deal's leg has the deal's `pricing`, unless it has its own. */
export type PricedLeg = Leg & { pricing?: string };

export function legsOf(deal: Deal): PricedLeg[] {
  if (!isStrip(deal)) return deal.option.legs;
  return (deal.legs ?? [{ asset: deal.asset as string, weight: 1 }]).map((leg) => ({ pricing: deal.pricing, ...leg }));
}

export function isRoll({ pricing }: { pricing?: unknown }): boolean {
  return word(pricing) === "roll";
}

/** As a table would spell it: `42 RBOB - WTI`. */
export function sumName(legs: PricedLeg[]): string {
  const terms = legs.map((leg) => {
    const { asset, weight, nearby } = leg;
    const size = Math.abs(weight);
    const name = `${asset}${isRoll(leg) ? " roll" : ""}${nearby ? ` (nearby ${nearby})` : ""}`;
    return `${weight < 0 ? "-" : "+"} ${size === 1 ? "" : `${size} `}${name}`;
  });
  return terms.join(" ").replace(/^\+ /, "");
}

export function payoffName({ side, type }: { side: unknown; type: unknown }): string {
  return `${word(side)} ${word(type)}`;
}

export function isSolved({ strike }: DealPayoff): boolean {
  return word(strike) === "solve";
}

/** With the strike that was solved in place of `solve`, which would be solved again on each other market. */
export function held(deal: Deal, strike: number | undefined): Deal {
  if (!isStrip(deal) || strike === undefined) return deal;
  return { ...deal, payoffs: deal.payoffs.map((payoff) => (isSolved(payoff) ? { ...payoff, strike } : payoff)) };
}

/** A seller's hedge gains as the price falls. Where its payoffs pull both ways alike, the first one bought decides. */
export function isSellers({ payoffs }: PeriodDeal): boolean {
  const isBought = ({ side }: DealPayoff): boolean => word(side) === "buy";
  const pull = (payoff: DealPayoff): number =>
    (isBought(payoff) === (word(payoff.type) === "put") ? 1 : -1) *
    (word(payoff.type) === "swap" ? 2 : 1) *
    (payoff.ratio ?? 1);
  return (payoffs.reduce((sum, payoff) => sum + pull(payoff), 0) || pull(payoffs.find(isBought) ?? payoffs[0])) > 0;
}

/** The day from which payments count as settled. */
export function sinceOf({ previous, paidSince }: DealsRequest): string | undefined {
  return previous?.valuationDate ?? paidSince;
}

export function isLarge(request: unknown): boolean {
  return listAt(request, ["deals"]).length > MOST_EXACT;
}

/** A large book goes with `quick`, unless it has its own. The rest of its text stays, for the service to judge. */
export function asSent(text: string, request: unknown): string {
  return isLarge(request) && !Object.hasOwn(Object(request), "quick") ? text.replace("{", '{"quick": true,') : text;
}

/** About how many options it comes to: a year of months for each payoff. */
export function sizeOf(deal: Deal): number {
  return isStrip(deal) ? 12 * deal.payoffs.length : 1;
}
