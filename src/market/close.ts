// The markets between an earlier one and today's, each one step on from the last, by which a profit is explained.
// They all stand on the earlier one under a scenario whose date is today, so a period paid in between counts at its amount.
import { isDeepStrictEqual } from "node:util";
import type { CurveQuote, OpenMarket } from "../schema/market.js";
import { orRefusal, PricingError } from "../schema/problem.js";
import { type Asset, assetPointer } from "./asset.js";
import type { PlainContract, PlainQuotes } from "./futures/index-months.js";
import { type AssetChange, Market } from "./market.js";
import { hasVolatility, pricesIn } from "./quote-rules.js";
import type { DateQuote } from "./time/dates.js";

export interface Step {
  part: "time" | "price" | "volatility" | "correlation";
  /** For `price` and `volatility`. Only an average that reads this asset changes. */
  asset?: string;
  market: Market;
  /** True if it is sure to change no value. */
  isStill: boolean;
}

export interface Steps {
  opening: Market;
  steps: Step[];
  /** True if today's market is sure to give what the last step's does. */
  isRestStill: boolean;
}

/** The fields that the step `volatility` takes, of each contract and of an asset. The step `price` takes all others. */
const VOLATILITIES = ["volatility", "normalVolatility", "smile"] as const;
const DYNAMICS = ["shift", "samuelson", "decorrelation"] as const;
/** The market's fields that no step takes. */
const THE_REST = ["rate", "discountFactors", "hoursToClose", "calendars", "missingFixings"] as const;

function picked<T, K extends keyof T>(quotes: T, fields: readonly K[]): Pick<T, K> {
  return Object.fromEntries(fields.map((field) => [field, quotes[field]])) as Pick<T, K>;
}

/** Today's quotes, with each time in years counted from a valuation that was `elapsed` earlier. */
function countedFromEarlier(quotes: PlainQuotes, elapsed: number): PlainQuotes {
  const moved = <D extends DateQuote | undefined>(date: D): D | number =>
    typeof date === "number" ? date + elapsed : date;
  const dated = <T extends { date: DateQuote }>(list: T[] | undefined): T[] | undefined =>
    list?.map((one) => ({ ...one, date: moved(one.date) }));
  const curve = (quote: CurveQuote | undefined): CurveQuote | undefined =>
    Array.isArray(quote) ? dated(quote) : quote;
  return {
    ...quotes,
    forward: curve(quotes.forward),
    dividendYield: curve(quotes.dividendYield),
    volatility: curve(quotes.volatility),
    normalVolatility: curve(quotes.normalVolatility),
    dividends: dated(quotes.dividends),
    smile: dated(quotes.smile),
    contracts: quotes.contracts?.map((one) => ({
      ...one,
      lastTrade: moved(one.lastTrade),
      optionExpiry: moved(one.optionExpiry),
    })),
  };
}

/** Old volatilities cannot stand beside today's prices if the asset has changed its kind, or a price has passed the old shift. */
function canKeepVolatilities(old: Asset, now: Asset): boolean {
  if (!old.strip !== !now.strip || old.isNormal !== now.isNormal) return false;
  return old.shift >= now.shift || pricesIn(now.quotes).every((price) => price + old.shift > 0);
}

/** Today's quotes with the old volatilities. A month that had none takes today's. */
function withVolatilitiesOf(old: Asset, quotes: PlainQuotes): AssetChange {
  const contracts = quotes.contracts?.map((one): PlainContract => {
    const before = old.strip?.byMonth(one.month)?.quotes;
    return before && hasVolatility(before) ? { ...one, ...picked(before, VOLATILITIES) } : one;
  });
  const kept = { ...quotes, ...picked(old.quotes, DYNAMICS), contracts };
  if (!old.strip && !hasVolatility(old.quotes)) return { quotes: kept };
  return { quotes: { ...kept, ...picked(old.quotes, VOLATILITIES) }, volatilities: old };
}

/** Undefined if the market lacks it, or it is not valid. A deal that reads it then fails on that market, unless it is new. */
function assetOn(market: Market, name: string): Asset | undefined {
  const asset = orRefusal(() => market.asset(name, () => assetPointer(name)));
  return asset instanceof PricingError ? undefined : asset;
}

/** What each of the two steps takes of an asset. A smile or a curve rests on its price and the date too. */
function partsOf({ quotes }: Asset): { prices: unknown; volatilities: unknown; isFlat: boolean } {
  const holders = [quotes, ...(quotes.contracts ?? [])];
  const none = picked<PlainQuotes, keyof PlainQuotes>({}, [...VOLATILITIES, ...DYNAMICS, "contracts", "listed"]);
  return {
    prices: holders.map((one) => ({ ...one, ...none })),
    volatilities: [
      picked(quotes, DYNAMICS),
      holders.map((one) => ["month" in one && one.month, picked(one, VOLATILITIES)]),
    ],
    isFlat: holders.every((one) => !one.smile && !Array.isArray(one.volatility ?? one.normalVolatility)),
  };
}

function stillSteps(
  old: Asset | undefined,
  now: Asset | undefined,
  isSameDay: boolean,
): Record<"price" | "volatility", boolean> {
  if (!old || !now) return { price: false, volatility: false };
  const [before, after] = [partsOf(old), partsOf(now)];
  const price = isSameDay && isDeepStrictEqual(before.prices, after.prices) && canKeepVolatilities(old, now);
  return { price, volatility: (price || after.isFlat) && isDeepStrictEqual(before.volatilities, after.volatilities) };
}

/** Both markets must have a `valuationDate`, and today's may not be the earlier. */
export function stepsBetween(previous: OpenMarket, today: Market): Steps {
  const opening = new Market(previous);
  const time = opening.on(today.clock.today, true);
  const { elapsed } = time.clock;
  // Today's fixings go by today's holidays.
  const { calendars } = today;
  // A swaption that has lapsed may be on an asset that is no longer quoted.
  const names = Object.keys({ ...previous.assets, ...today.quotes.assets }).sort();
  const still = new Map(
    names.map((name) => [name, stillSteps(assetOn(opening, name), assetOn(today, name), elapsed === 0)]),
  );

  const requoted = time.withAssetsOf(
    calendars,
    () => today,
    ({ quotes }) => ({ quotes: countedFromEarlier(quotes, elapsed) }),
  );
  const repriced = time.withAssetsOf(
    calendars,
    () => requoted,
    (now) => {
      const old = assetOn(time, now.name);
      return old && canKeepVolatilities(old, now) ? withVolatilitiesOf(old, now.quotes) : undefined;
    },
  );
  /** An old asset must name the currency that today's does, or the two could name each other. */
  const oldOrRepriced = (name: string): Market => {
    const [old, now] = [assetOn(time, name), assetOn(today, name)];
    return old && old.quotes.currency === now?.quotes.currency ? time : repriced;
  };
  /** The assets up to `last`, by name, come from `after`, and the others from `before`. One that has not changed stays. */
  const upTo = (last: string, after: Market, before: (name: string) => Market): Market =>
    time.withAssetsOf(calendars, (name) => {
      if (still.get(name)?.price && still.get(name)?.volatility) return time;
      return name <= last ? after : before(name);
    });
  const byAsset = (part: "price" | "volatility", after: Market, before: (name: string) => Market): Step[] =>
    names.map((asset) => ({
      part,
      asset,
      market: upTo(asset, after, before),
      isStill: still.get(asset)?.[part] === true,
    }));

  const steps: Step[] = [
    { part: "time", market: time, isStill: elapsed === 0 },
    ...byAsset("price", repriced, oldOrRepriced),
    ...byAsset("volatility", requoted, () => repriced),
  ];
  steps.push({
    part: "correlation",
    market: steps[steps.length - 1].market.withCorrelation(today.quotes.correlation),
    isStill: isDeepStrictEqual(previous.correlation, today.quotes.correlation),
  });
  const isRestSame = isDeepStrictEqual(picked(previous, THE_REST), picked(today.quotes, THE_REST));
  return { opening, steps, isRestStill: isRestSame && (elapsed === 0 || typeof previous.rate === "number") };
}
