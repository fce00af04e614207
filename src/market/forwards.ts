// An asset's spot or forward quotes, as a level.
import { refusal, show } from "../schema/problem.js";
import type { Asset } from "./asset.js";
import { buildCurve, mapQuote } from "./curve.js";
import { growthAt, type Level, type Spot } from "./level.js";

export function buildLevel(asset: Asset): Level {
  const { quotes, market, locate, shift } = asset;
  const { spot, forward, dividendYield } = quotes;
  if (forward === undefined) {
    if (spot === undefined)
      throw refusal(
        "invalid-request",
        locate(),
        "This asset has observations to come: add its spot or its forward, or its contracts.",
      );
    return spotLevel(asset, spot);
  }
  if (spot !== undefined)
    throw refusal("invalid-request", `${locate()}/spot`, "This asset has both a spot and a forward: keep one.");
  if (dividendYield)
    throw refusal(
      "invalid-request",
      `${locate()}/dividendYield`,
      "A forward already includes the yield: remove dividendYield, or quote a spot.",
    );
  const shifted = shift === 0 ? forward : mapQuote(forward, (value) => value + shift);
  return { spot: undefined, curve: buildCurve(shifted, market.clock, () => `${locate()}/forward`, true) };
}

function spotLevel(asset: Asset, value: number): Level {
  const { quotes, locate, lift, currency } = asset;
  const { clock, rate } = asset.market;
  const curve = buildCurve(quotes.dividendYield ?? 0, clock, () => `${locate()}/dividendYield`);
  const spot: Spot = {
    value,
    lift,
    rate,
    currency: currency && withTodaysRate(currency, asset.name),
    exDates: [],
    dividends: [],
    net: [value],
    locate,
  };
  if (!quotes.dividends) return { spot, curve };
  const toCome = quotes.dividends
    .map(({ date, value: cash }, k) => ({ time: clock.time(date, () => `${locate()}/dividends/${k}/date`), cash }))
    .filter(({ time }) => time > 0 && !clock.isToday(time))
    .sort((a, b) => a.time - b.time);
  for (const [k, { time, cash }] of toCome.entries()) {
    spot.exDates.push(time);
    spot.dividends.push(cash / growthAt(spot, curve, time));
    spot.net.push(spot.net[k] - spot.dividends[k]);
  }
  return { spot, curve };
}

/** A foreign spot grows at the rate that its currency's forwards imply, and those need today's exchange rate. */
function withTodaysRate(currency: Asset, foreign: string): Asset {
  const { level, market, locate, name } = currency;
  if (level.spot || market.clock.isToday(level.curve.times[0])) return currency;
  throw refusal(
    "invalid-curve",
    `${locate()}/forward`,
    `The spot of ${show(foreign)} grows at the rate implied by ${show(name)}, which needs today's exchange rate: give it a spot, or a pillar dated today.`,
  );
}
