// The input that an implied request solves for, and where to look for it.
import type { Asset } from "../../market/asset.js";
import { lastPairRange, quotedCorrelation } from "../../market/correlation/correlation.js";
import { impliedVolatilityAt } from "../../market/correlation/covariance.js";
import { jointCorrelation, PulledApart } from "../../market/correlation/decorrelation.js";
import { forwardAt } from "../../market/forwards.js";
import { Market } from "../../market/market.js";
import { hasVolatility } from "../../market/quote-rules.js";
import { counterpartOf, type Underlying } from "../../market/underlying.js";
import { sourcesOf } from "../../model/model.js";
import { columnsOf, resolvePayoff } from "../../model/payoff.js";
import { MOST_NORMAL_VOLATILITY, MOST_VOLATILITY } from "../../schema/common.js";
import type { AssetQuotes } from "../../schema/market.js";
import type { Option } from "../../schema/option.js";
import { refusal, show } from "../../schema/problem.js";
import type { ImpliedRequest } from "../../schema/requests.js";

export interface Unknown {
  name: string;
  /** Where to look first, in ascending order from one end of the range to the other. */
  points: number[];
  /** The market's own value, if it has one. */
  quoted: number | undefined;
  marketAt(value: number): Market;
  /** True if values inside the range may make the contracts' correlation invalid. */
  hasGaps?: boolean;
}

const VOLATILITY_STEPS = 48;
const CORRELATION_STEPS = 24;
/** A spread between its own months keeps only a small part of their deviations. */
const NORMAL_RANGE = 100;
const MOST_DECORRELATION = 50;
/** The edge of the valid values is found to this share of a step of the scan. */
const EDGE_HALVINGS = 30;

/** From 0 to `most`, crowded towards 0. */
function rising(most: number, power: number): number[] {
  return Array.from({ length: VOLATILITY_STEPS + 1 }, (_, k) => most * (k / VOLATILITY_STEPS) ** power);
}

/** Prices bend most near the ends of a correlation's range, so the points crowd there. */
function across(low: number, high: number): number[] {
  const share = (k: number): number => Math.sin((Math.PI * k) / (2 * CORRELATION_STEPS)) ** 2;
  return Array.from({ length: CORRELATION_STEPS + 1 }, (_, k) => low + (high - low) * share(k));
}

function movingSources(option: Option, market: Market): Underlying[] {
  return sourcesOf(columnsOf(resolvePayoff(option, market))).sources;
}

/** One volatility, of the asset's own kind, in place of every curve and smile. */
function withFlatVolatility({ quotes, strip, isNormal }: Asset, value: number): AssetQuotes {
  const flat = isNormal ? { normalVolatility: value } : { volatility: value, smile: undefined };
  return strip
    ? { ...quotes, contracts: quotes.contracts?.map((one) => ({ ...one, ...flat })) }
    : { ...quotes, ...flat };
}

/** A normal volatility has no natural bound. At this one, the asset's moves outweigh the price, strike and forwards. */
function mostNormalVolatility({ option, price }: ImpliedRequest, market: Market, asset: Asset): number {
  const { exposures, fixed } = resolvePayoff(option, market);
  let size = Math.abs(price / (option.quantity || 1)) + Math.abs(option.strike - fixed);
  let reach = 0;
  for (const { underlying, times, weights } of exposures)
    for (const [k, time] of times.entries()) {
      size += Math.abs(weights[k] * forwardAt(underlying.forwards, time));
      if (underlying.asset === asset) reach += Math.abs(weights[k]) * Math.sqrt(time);
    }
  const most = Math.min((NORMAL_RANGE * size) / reach, MOST_NORMAL_VOLATILITY);
  return most > 0 && reach > 0 ? Number(most.toPrecision(2)) : MOST_VOLATILITY;
}

function volatilityOf(request: ImpliedRequest, market: Market, asset: Asset, observed: Underlying[]): Unknown {
  const { strip, isNormal } = asset;
  const expiry = market.clock.time(request.option.expiry, () => "/option/expiry");
  // For futures, the market's own value is that of the last contract observed.
  const source = strip ? strip.futures.findLast((future) => observed.includes(future)) : asset;
  const volatility = source && hasVolatility(source.quotes) && expiry > 0 ? source.volatility : undefined;
  return {
    name: `${isNormal ? "normalVolatility" : "volatility"} of ${show(asset.name)}`,
    points: rising(isNormal ? mostNormalVolatility(request, market, asset) : MOST_VOLATILITY, isNormal ? 4 : 2),
    quoted: volatility && (strip ? volatility.curve.values[0] : impliedVolatilityAt(volatility, expiry)),
    marketAt: (value) => market.withQuotes(asset, withFlatVolatility(asset, value)),
  };
}

function decorrelationOf({ market: quotes }: ImpliedRequest, market: Market, asset: Asset): Unknown {
  if (!asset.strip)
    throw refusal(
      "invalid-request",
      "/solveFor/decorrelation",
      `${show(asset.name)} has no contracts: name an asset that has.`,
    );
  // Another asset's own value is where the contracts' matrix is surest to be valid.
  const others = Object.values(quotes.assets).map(({ decorrelation = 0 }) =>
    Math.min(decorrelation, MOST_DECORRELATION),
  );
  return {
    name: `decorrelation of ${show(asset.name)}`,
    points: [...new Set([...rising(MOST_DECORRELATION, 4), ...others.slice(0, 8)])].sort((a, b) => a - b),
    quoted: asset.quotes.decorrelation,
    marketAt: (decorrelation) => market.withQuotes(asset, { ...asset.quotes, decorrelation }),
  };
}

function commonCorrelationOf(market: Market, live: string[]): Unknown {
  const size = live.length;
  const { correlation } = market.quotes;
  const isQuoted =
    typeof correlation === "object" && size > 1 && live.every((name) => correlation.assets.includes(name));
  const total = isQuoted ? quotedCorrelation(correlation, live, 0).reduce((sum, rho) => sum + rho) : undefined;
  return {
    name: "correlation of every pair",
    points: size < 2 ? [-1, 1] : across(-1 / (size - 1), 1),
    quoted:
      typeof correlation === "number"
        ? correlation
        : total === undefined
          ? undefined
          : (total - size) / (size * (size - 1)),
    marketAt: (value) => market.withCorrelation(value),
  };
}

function pairCorrelationOf(market: Market, pair: string[], live: string[]): Unknown {
  const { quotes } = market;
  for (const [k, name] of pair.entries()) market.asset(name, () => `/solveFor/correlation/${k}`);
  if (pair[0] === pair[1])
    throw refusal(
      "invalid-request",
      "/solveFor/correlation",
      `${show(pair[0])} stands twice: name two different assets.`,
    );
  const name = `correlation of ${show(pair[0])} and ${show(pair[1])}`;
  if (!pair.every((asset) => live.includes(asset)))
    return { name, points: [-1, 1], quoted: undefined, marketAt: () => market };

  const assets = [...live.filter((asset) => !pair.includes(asset)), ...pair];
  const size = assets.length;
  const matrix = quotedCorrelation(quotes.correlation ?? (size === 2 ? 0 : undefined), assets, 0).slice();
  const repair = market.correlations.mayRepair;
  const [low, high] = repair ? [-1, 1] : lastPairRange(matrix, assets);
  const at = size * size - 2;
  return {
    name,
    points: across(low, high),
    quoted: quotes.correlation === undefined ? undefined : matrix[at],
    marketAt(value) {
      const moved = matrix.with(at, value).with(at - size + 1, value);
      const rows = assets.map((_, a) => Array.from(moved.subarray(a * size, (a + 1) * size)));
      return market.withCorrelation({ assets, matrix: rows, repair });
    },
  };
}

/** Keeps the points at which the contracts' matrix is valid, and adds the edges of each stretch of them. */
function whereValid(unknown: Unknown, sources: Underlying[]): Unknown {
  const isValid = (value: number): boolean => {
    const market = unknown.marketAt(value);
    const moved = sources.map((source) => counterpartOf(source, market.asset(source.asset.name, source.locate)));
    try {
      jointCorrelation(moved, market.correlations);
      return true;
    } catch (error) {
      if (error instanceof PulledApart) return false;
      throw error;
    }
  };
  const valid = unknown.points.map(isValid);
  // With no valid point, the first price is refused, and says why.
  if (!valid.includes(true) || !valid.includes(false)) return unknown;
  const points = unknown.points.flatMap((point, k) => {
    const own = valid[k] ? [point] : [];
    if (k === 0 || valid[k] === valid[k - 1]) return own;
    let [inside, outside] = valid[k] ? [point, unknown.points[k - 1]] : [unknown.points[k - 1], point];
    for (let step = 0; step < EDGE_HALVINGS; step++) {
      const middle = (inside + outside) / 2;
      if (isValid(middle)) inside = middle;
      else outside = middle;
    }
    return [inside, ...own];
  });
  return { ...unknown, points: [...new Set(points)], hasGaps: true };
}

export function unknownOf(request: ImpliedRequest): Unknown {
  const { option, solveFor } = request;
  const market = new Market(request.market);
  const sources = movingSources(option, market);
  if ("volatility" in solveFor)
    return volatilityOf(
      request,
      market,
      market.asset(solveFor.volatility, () => "/solveFor/volatility"),
      sources,
    );
  const live = [...new Set(sources.map(({ asset }) => asset.name))];
  let unknown: Unknown;
  if ("decorrelation" in solveFor)
    unknown = decorrelationOf(
      request,
      market,
      market.asset(solveFor.decorrelation, () => "/solveFor/decorrelation"),
    );
  else if (solveFor.correlation === "all") unknown = commonCorrelationOf(market, live);
  else unknown = pairCorrelationOf(market, solveFor.correlation, live);
  return live.length > 1 && sources.some(({ month }) => month) ? whereValid(unknown, sources) : unknown;
}
