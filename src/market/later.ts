// Quotes on a scenario's later date. The clock ages most of them; these two need more.
import type { AssetQuotes, OpenMarket } from "../schema/market.js";
import type { Asset } from "./asset.js";
import { type Curve, withoutPassed } from "./curve.js";
import { type Clock, formatDay } from "./time/dates.js";

/** Each zero rate holds at its date, even if it was quoted as a discount factor. */
export function ratesOn(later: Clock, rate: Curve): Curve {
  return withoutPassed({ ...rate, times: rate.times.map((time) => later.aged(time)) });
}

/** The currencies that a foreign spot grows by. The assets are as sent, and may not be valid. */
export function spotCurrencies({ assets }: OpenMarket): Set<unknown> {
  const quotes = Object.values(assets) as (AssetQuotes | null)[];
  return new Set(quotes.map((one) => one?.spot !== undefined && one.currency));
}

/** Such a currency's forward curve must start at today's rate. That pillar holds as a spot does, until the next is due. */
export function withTodaysRateOn(later: Clock, { quotes, market: { clock }, locate }: Asset): AssetQuotes {
  const { forward } = quotes;
  if (!Array.isArray(forward) || forward.some(({ date }) => later.isToday(later.time(date, locate)))) return quotes;
  const today = formatDay(later.today);
  return {
    ...quotes,
    forward: forward.map((one) => (clock.isToday(clock.time(one.date, locate)) ? { ...one, date: today } : one)),
  };
}
