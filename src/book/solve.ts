// The one strike at which a deal is worth nothing.

import { findRoot, type Sample } from "../math/search.js";
import { type Item, isOption } from "../products/positions.js";
import type { Notice } from "../schema/notice.js";
import { finite, refusal } from "../schema/problem.js";
import type { Averages } from "./averages.js";
import { meanOf, type PricedAverage } from "./priced-average.js";

/** Of the value to be matched, and of the size of the averages. */
const CLOSE_ENOUGH = 1e-12;
/** The search's first step, as a share of the size of the averages. It doubles this many times at most. */
const FIRST_STEP = 0.1;
const MOST_STEPS = 30;
/** A value to be matched that is not this many times its own error estimate leaves the strike unsure. */
const SURE = 10;

/** One period of the payoff whose strike is sought. */
interface Part {
  pricer: PricedAverage;
  /** Its quantity, discounted. */
  weight: number;
}

function sumOver(parts: Part[], value: (pricer: PricedAverage) => number): number {
  return finite(
    parts.reduce((total, { pricer, weight }) => total + weight * value(pricer), 0),
    "The deal's value",
  );
}

/** The strike at which options on the parts are worth `target`, if the search reaches one. */
function optionStrike(
  parts: Part[],
  type: "call" | "put",
  target: number,
  start: number,
  size: number,
): number | undefined {
  const gap = (strike: number): number => sumOver(parts, (pricer) => pricer.option(type, strike, true).value) - target;
  let near: Sample = { x: start, y: gap(start) };
  // A call is worth less at a higher strike, and a put at a lower one.
  let step = FIRST_STEP * size * (near.y > 0 === (type === "call") ? 1 : -1);
  for (let tried = 0; tried < MOST_STEPS; tried++, step *= 2) {
    const far = { x: finite(near.x + step, "The strike"), y: gap(near.x + step) };
    const width = CLOSE_ENOUGH * (size + Math.abs(far.x));
    if (far.y > 0 !== near.y > 0) return findRoot(gap, near, far, CLOSE_ENOUGH * target, width).x;
    near = far;
  }
  return undefined;
}

function solve({ periods }: Item, place: number, averages: Averages, warnings: Notice[]): number {
  const { kind: type, size } = periods[0].positions[place];
  const parts: Part[] = [];
  let [rest, error] = [0, 0];
  for (const { settlement, quantity, positions } of periods) {
    const pricer = averages.of(settlement);
    const weight = quantity * pricer.forCash.discount;
    parts.push({ pricer, weight });
    for (const { kind, size } of positions) if (kind === "cash") rest += weight * size;
    for (const [k, { kind, size, strike }] of positions.entries()) {
      if (k === place || kind === "cash") continue;
      const unit = averages.unit(settlement, kind, strike);
      rest += weight * size * (unit.value - (kind === "forward" ? strike : 0));
      error += weight * Math.abs(size) * unit.error;
    }
  }
  const none = (why: string): Error =>
    refusal("no-solution", `/payoffs/${place}/strike`, `No strike makes the deal worth 0: ${why}.`);
  const annuity = sumOver(parts, () => 1);
  if (annuity === 0) throw none("every quantity is 0. Give it one");
  const target = finite(-rest / size, "The deal's value");
  const mean = sumOver(parts, ({ forCash }) => meanOf(forCash)) / annuity;
  if (!isOption(type)) return mean - target / annuity;

  const scale = sumOver(parts, ({ forCash }) => forCash.amounts.reduce((total, x) => total + Math.abs(x), 0)) / annuity;
  const strike = target > 0 ? optionStrike(parts, type, target, mean, scale || 1) : undefined;
  if (strike === undefined) {
    const [side, effect] = size > 0 ? ["bought", "adds to"] : ["sold", "takes from"];
    throw none(
      `the rest of it is worth ${rest.toPrecision(6)}, and a ${side} ${type} only ${effect} that. Check each side, strike and premium`,
    );
  }
  if (Math.abs(rest) < SURE * error) {
    const words = `The rest of the deal is worth ${rest.toPrecision(3)}, give or take ${error.toPrecision(3)}, so the solved strike is not well determined.`;
    warnings.push({ code: "ill-conditioned", subject: "strike", words });
  }
  if (strike <= 0 && parts.every(({ pricer }) => pricer.forCash.amounts.every((amount) => amount >= 0))) {
    const words = `The solved strike, ${strike.toPrecision(6)}, is one that the average cannot fall to. Check the units of the other strikes and the premium.`;
    warnings.push({ code: "unusual-input", subject: "strike", words });
  }
  return strike;
}

/** The strike that an item seeks. Any doubt of it is added to `warnings`. */
export function solvedStrike(item: Item, averages: Averages, warnings: Notice[]): number {
  return finite(solve(item, item.sought as number, averages, warnings), "The solved strike");
}

export function withStrike(item: Item, strike: number): Item {
  const periods = item.periods.map((period) => ({
    ...period,
    positions: period.positions.map((position, k) => (k === item.sought ? { ...position, strike } : position)),
  }));
  return { ...item, periods };
}
