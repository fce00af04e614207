// An asset's spot or forward quotes, as a level.

import type { CurveQuote } from "../schema/market.js";
import { refusal, show } from "../schema/problem.js";
import { buildCurve, type Curve, flatCurve, mapQuote } from "./curve.js";
import { growthAt, type Level, type Priced, type Spot } from "./level.js";
import { movedLevel } from "./moves.js";
import type { Owner } from "./owner.js";
import type { Clock, DateQuote } from "./time/dates.js";

// −0 is stored as a double, as other rates are, so compiled code meets one kind of array.
const NO_YIELD = flatCurve(-0);
const NONE: number[] = [];

interface Quoted extends Owner {
  readonly currency: (Owner & Priced) | undefined;
}

export function buildLevel(asset: Quoted): Level {
  const { quotes, locate } = asset;
  const { spot, forward, dividendYield } = quotes;
  if (forward === undefined) {
    if (spot === undefined)
      throw refusal(
        "invalid-request",
        locate(),
        "This asset has observations to come: add its spot or its forward, or its contracts.",
      );
    return spotLevel(asset, movedLevel(spot, asset.move, locate));
  }
  if (spot !== undefined)
    throw refusal("invalid-request", `${locate()}/spot`, "This asset has both a spot and a forward: keep one.");
  if (dividendYield)
    throw refusal(
      "invalid-request",
      `${locate()}/dividendYield`,
      "A forward already includes the yield: remove dividendYield, or quote a spot.",
    );
  return { spot: undefined, curve: forwardCurve(asset, forward) };
}

function forwardCurve({ shift, move, market, locate }: Owner, forward: CurveQuote): Curve {
  const moved = mapQuote(forward, (value) => movedLevel(value + shift, move, locate));
  return buildCurve(moved, market.clock, () => `${locate()}/forward`, true);
}

function yieldCurve({ market, locate }: Owner, yields: CurveQuote): Curve {
  return buildCurve(yields, market.clock, () => `${locate()}/dividendYield`);
}

function spotLevel(asset: Quoted, value: number): Level {
  const { quotes, locate, shift, move, currency, market } = asset;
  const curve = quotes.dividendYield ? yieldCurve(asset, quotes.dividendYield) : NO_YIELD;
  const spot: Spot = {
    value,
    lift: shift * move.factor,
    rate: market.rate,
    currency: currency && withTodaysRate(currency, asset.name),
    exDates: NONE,
    dividends: NONE,
    net: [value],
    locate,
  };
  if (quotes.dividends) addDividends(spot, curve, quotes.dividends, market.clock);
  return { spot, curve };
}

function addDividends(spot: Spot, yields: Curve, quotes: { date: DateQuote; value: number }[], clock: Clock): void {
  const toCome = quotes
    .map(({ date, value }, k) => ({ time: clock.time(date, () => `${spot.locate()}/dividends/${k}/date`), value }))
    .filter(({ time }) => time > 0 && !clock.isToday(time))
    .sort((a, b) => a.time - b.time);
  spot.exDates = toCome.map(({ time }) => time);
  spot.dividends = toCome.map(({ time, value }) => value / growthAt(spot, yields, time));
  for (const [k, dividend] of spot.dividends.entries()) spot.net.push(spot.net[k] - dividend);
}

/** A foreign spot grows at the rate that its currency's forwards imply, and those need today's exchange rate. */
function withTodaysRate(currency: Owner & Priced, foreign: string): Priced {
  const { level, market, locate, name } = currency;
  if (level.spot || market.clock.isToday(level.curve.times[0])) return currency;
  throw refusal(
    "invalid-curve",
    `${locate()}/forward`,
    `The spot of ${show(foreign)} grows at the rate implied by ${show(name)}, which needs today's exchange rate: give it a spot, or a pillar dated today.`,
  );
}
