// The limits on a request, and what a trade and its market cost against them, found before any schedule is expanded.
import { leastCopulaCost } from "../engines/copula/cost.js";
import { expansionCost } from "../engines/expansion/cost.js";
import { leastIntegrationCost } from "../engines/integration/plan.js";
import type { Asset } from "../market/asset.js";
import type { Market } from "../market/market.js";
import { LEAST_CHAIN } from "../market/volatility/bad-quotes.js";
import type { DatedLeg } from "../model/schedule.js";
import { sizeOfTrade } from "../model/trade-size.js";
import type { CalendarQuotes } from "../schema/calendar.js";
import type { OpenMarket } from "../schema/market.js";
import type { Option } from "../schema/option.js";
import { overLimit, type PricingError } from "../schema/problem.js";
import type { PriceSettings } from "../schema/requests.js";
import type { Scenario } from "../schema/scenario.js";
import type { SmileQuotes } from "../schema/smile.js";
import { wantsAnyGreek, wantsGreek } from "./risk.js";

export interface Size {
  /** What was measured, for a caller that goes on to price on the same market. */
  legs: DatedLeg[];
  observations: number;
  /** Assets, with each contract observed counted as one. */
  assets: number;
  /** Rough nanoseconds. For `auto` it counts the expansion alone. */
  work: number;
  /** The part of it that no move of the market repeats. */
  cleaning: number;
  responseBytes: number;
}

/**
 * Work that a market does once, whichever trade comes first, by what it builds. Under a key that starts with "once:", only
 * the market as sent does it.
 */
export type SharedWork = Map<Asset | string, number>;

/** First-order Greeks cost about this many prices, and so does each of gamma's two bumps an asset. */
const ADJOINT_PRICES = 4;
/** Rough nanoseconds: to check and build one quote of a strip or a smile, and to read a smile for one observation. */
export const QUOTE_COST = 400;
const SMILE_COST = 600;
/** The same, to clean one quote of a chain, at worst. */
const CLEANING_COST = 5000;
/** The same, over the cube of a matrix's size: to repair it, and to take a derivative through that. */
const REPAIR_COST = 400;
const REPAIR_ADJOINT_COST = 40;
/** To explain one quote of a smile, as sent and clean. */
const QUOTE_BYTES = 130;

function lengthOf(list: unknown): number {
  return Array.isArray(list) ? list.length : 0;
}

/** Building a market's own calendars. */
export function calendarWork({ calendars = {} }: OpenMarket): number {
  return Object.values(calendars).reduce<number>(
    (work, one) => work + QUOTE_COST * (1 + lengthOf((one as CalendarQuotes | null)?.holidays)),
    0,
  );
}

/** Without `shared`, the market's part of the work is counted as the trade's. */
export function measureTrade(
  option: Option,
  market: Market,
  settings: PriceSettings,
  limits: Limits,
  shared?: SharedWork,
): Size {
  const { legs, assets, observations, columns, days } = sizeOfTrade(option, market, limits);
  const { greeks, explain, method } = settings;
  let marketWork = 0;
  let cleaning = 0;
  let quotesRead = 0;
  let quotesUnread = 0;
  let longestSmile = 0;
  let pillars = 0;
  let buckets = 0;
  let entryBytes = 0;
  let isForeign = false;
  for (const asset of assets) {
    const { volatility, forward, smile, contracts, dividends, rollDays = 0 } = asset.quotes;
    const { quotes, read, inChains, longest } = smileSize(asset, columns);
    if (inChains > 0) shared?.set(`once:${asset.name}`, CLEANING_COST * inChains);
    cleaning += CLEANING_COST * inChains;
    quotesRead += read;
    quotesUnread += quotes - read;
    longestSmile = Math.max(longestSmile, longest);
    const listed = contracts?.reduce((count, { fixings }) => count + 2 + rollDays / 4 + lengthOf(fixings), 0) ?? 0;
    const work = QUOTE_COST * (quotes + listed + lengthOf(dividends));
    if (work > 0) shared?.set(asset, work);
    marketWork += work;
    isForeign ||= asset.currency !== undefined;
    pillars += lengthOf(volatility) + lengthOf(forward) + lengthOf(smile);
    buckets += 3 * lengthOf(contracts);
    entryBytes = Math.max(entryBytes, asset.name.length + 26);
  }
  const hasSmile = quotesRead > 0;
  const cube = market.correlations.mayRepair ? assets.length ** 3 : 0;
  if (cube > 0) shared?.set(JSON.stringify(assets.map(({ name }) => name).sort()), REPAIR_COST * cube);
  // Where contracts decorrelate, their own matrix may need repair too.
  const ownCube = cube > 1 && assets.some(({ quotes }) => quotes.decorrelation) ? columns ** 3 : 0;

  // With no smile the copula is integration. With one, its Greeks are the rule's.
  const isCopula = method?.name === "copula";
  const integrates = method?.name === "integration" || (isCopula && !hasSmile);
  const onePrice =
    (integrates ? leastIntegrationCost : expansionCost)(observations + 1, columns) +
    20 * pillars * columns +
    10 * days +
    (hasSmile ? observations * (SMILE_COST + 20 * columns) : 0) +
    (isForeign ? 40 * observations * columns : 0);
  let work = onePrice + REPAIR_COST * ownCube + (shared ? 0 : marketWork + cleaning + REPAIR_COST * cube);
  if (isCopula && hasSmile) work += leastCopulaCost(observations + 1, columns, longestSmile);
  let responseBytes = 340;
  if (explain)
    responseBytes +=
      QUOTE_BYTES * quotesRead + observations * (entryBytes + (hasSmile || isForeign || buckets > 0 ? 190 : 100));
  if (wantsAnyGreek(greeks)) {
    const bumps = wantsGreek(greeks, "gamma") ? 2 * assets.length : 0;
    const reprices = hasSmile || isForeign;
    work += onePrice * (integrates ? 2 + (reprices ? 6 * bumps : 0) : ADJOINT_PRICES * (1 + bumps));
    if (reprices && bumps > 0) work += 2 * (marketWork - QUOTE_COST * quotesUnread);
    if (wantsGreek(greeks, "correlation")) work += REPAIR_ADJOINT_COST * (cube + ownCube);
    const matrices = Number(bumps > 0) + Number(wantsGreek(greeks, "correlation"));
    responseBytes +=
      150 +
      entryBytes * assets.length * (2 + matrices * assets.length) +
      (wantsGreek(greeks, "buckets") ? 55 * (pillars + buckets) : 0);
  }
  return {
    legs,
    observations,
    assets: columns,
    work: work + 10 * responseBytes,
    cleaning: shared ? 0 : cleaning,
    responseBytes,
  };
}

export function tooMuchWork(pointer: string, work: number, mostSeconds: number): PricingError {
  const what = `The request would take about ${Math.ceil(work / NANOSECONDS)} seconds of work`;
  return overLimit(
    pointer,
    what,
    mostSeconds,
    "split it, or ask for fewer dates, Greeks or points",
    "MAX_WORK_SECONDS",
  );
}

export function holdToBudget({ work, responseBytes }: Pick<Size, "work" | "responseBytes">, limits: Limits): void {
  if (work > limits.maxWorkSeconds * NANOSECONDS) throw tooMuchWork("", work, limits.maxWorkSeconds);
  if (responseBytes > limits.maxResponseBytes)
    throw overLimit(
      "",
      `The answer would be about ${responseBytes} bytes`,
      limits.maxResponseBytes,
      "split the request, or ask for fewer Greeks or no explanation",
      "MAX_RESPONSE_BYTES",
    );
}

/** What one request may ask for. Work is in seconds of one core, estimated from a request's size and not from a clock. */
export interface Limits {
  maxTrades: number;
  maxScenarioPairs: number;
  maxAssets: number;
  maxObservations: number;
  maxWorkSeconds: number;
  /** How long the integration engine refines one price before it reports the tolerance as not met. */
  maxIntegrationSeconds: number;
  maxResponseBytes: number;
}

export const DEFAULT_LIMITS: Readonly<Limits> = Object.freeze({
  maxTrades: 10_000,
  maxScenarioPairs: 200_000,
  maxAssets: 200,
  maxObservations: 20_000,
  maxWorkSeconds: 60,
  maxIntegrationSeconds: 6,
  maxResponseBytes: 128 * 2 ** 20,
});

export const NANOSECONDS = 1e9;

export interface SmileSize {
  quotes: number;
  /** The most of them that one trade reads. */
  read: number;
  /** Those in chains. A shorter smile is seldom rough, and quick to clean if it is. */
  inChains: number;
  /** Those in its longest smile. */
  longest: number;
}

/** A trade observes at most `columns` contracts. */
export function smileSize({ quotes: { smile, contracts } }: Asset, columns: number): SmileSize {
  let quotes = 0;
  let inChains = 0;
  let longest = 0;
  const add = ({ volatilities, premiums }: SmileQuotes): void => {
    const count = (volatilities ?? premiums)?.length ?? 0;
    quotes += count;
    if (count >= LEAST_CHAIN) inChains += count;
    longest = Math.max(longest, count);
  };
  if (smile) for (const one of smile) add(one);
  if (contracts) for (const contract of contracts) if (contract.smile) add(contract.smile);
  return { quotes, read: contracts ? Math.min(quotes, columns * longest) : quotes, inChains, longest };
}

/** Rough nanoseconds to move or age one pillar of the rate curve. */
const PILLAR_COST = 200;

/** In rough nanoseconds. `shared` is what measuring the book's trades found. */
export function marketWork(market: Market, scenarios: Scenario[], shared: SharedWork): number {
  let [once, each] = [calendarWork(market.quotes), 0];
  for (const [key, work] of shared)
    if (typeof key === "string" && key.startsWith("once:")) once += work;
    else each += work;
  // A later date takes a second market, as the dates passed over fix on the first.
  const dates = scenarios.filter(({ date }) => date !== undefined).length;
  const rates = scenarios.filter(({ rate }) => rate).length;
  return once + each * (1 + scenarios.length + dates) + PILLAR_COST * market.rate.values.length * (rates + dates);
}
