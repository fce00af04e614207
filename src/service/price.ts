import { type Sides, sidesOf } from "../engines/bounds.js";
import { Market } from "../market/market.js";
import { withScratch } from "../math/vector.js";
import { type Average, atStrike, type ResolvedTrade, resolveTrade } from "../model/resolve.js";
import type { DatedLeg } from "../model/schedule.js";
import type { Option } from "../schema/option.js";
import { reader } from "../schema/reader.js";
import { type PriceRequest, type PriceSettings, priceRequestSchema } from "../schema/requests.js";
import type { PriceResponse } from "../schema/responses.js";
import { wantsAnyGreek } from "./asked.js";
import { holdToBudget, measureTrade, type Size } from "./budget.js";
import { type Allowance, byExpansion, inFull, outcomeForGreeks, outcomeOf, type Priced } from "./engine.js";
import { explain } from "./explain.js";
import { finite } from "./finite.js";
import { greeksOf } from "./greeks.js";
import type { Limits } from "./limits.js";
import { defaultTolerance, smileErrorOf, warnIfOver } from "./tolerance.js";

const readRequest = reader(priceRequestSchema);

/** A trade with its scales worked out, ready for either engine. */
interface Quote {
  trade: ResolvedTrade;
  settings: PriceSettings;
  sides: Sides;
  notional: number;
  tolerance: number;
  /** The tolerance for one undiscounted option, which is what an engine values. */
  unitTolerance: number;
}

function prepare(trade: ResolvedTrade, settings: PriceSettings): Quote {
  const sides = sidesOf(trade.sum);
  const size = Math.abs(trade.quantity) * trade.discount;
  const notional = finite(size * Math.max(sides.positive, sides.negative), "The notional");
  const tolerance =
    settings.tolerance ?? defaultTolerance({ positive: size * sides.positive, negative: size * sides.negative });
  const unitTolerance = settings.tolerance === undefined ? defaultTolerance(sides) : tolerance / size;
  return { trade, settings, sides, notional, tolerance, unitTolerance };
}

function scaledOrders(orders: number[], size: number): number[] {
  const name = "The price";
  return [
    finite(size * orders[0], name),
    finite(size * orders[1], name),
    finite(size * orders[2], name),
    finite(size * orders[3], name),
  ];
}

function respond({ trade, settings, sides, notional, tolerance }: Quote, outcome: Priced): PriceResponse {
  const { valuation, method, orders } = outcome;
  const size = trade.quantity * trade.discount;
  const price = finite(size * valuation.value, "The price");
  const errorEstimate = finite(Math.abs(size) * valuation.error, "The error estimate");
  const { warnings } = trade;
  warnIfOver(errorEstimate, tolerance, method, warnings);
  const response: PriceResponse = orders
    ? {
        price,
        errorEstimate,
        notional,
        tolerance,
        method,
        orders: scaledOrders(orders, size),
        warnings,
      }
    : { price, errorEstimate, notional, tolerance, method, warnings };
  const distance = smileErrorOf(trade, method);
  if (distance !== undefined) response.smileError = finite(Math.abs(size) * distance, "The smile error");
  if (wantsAnyGreek(settings.greeks))
    response.greeks = greeksOf(trade, sides, outcomeForGreeks(outcome, warnings), settings.greeks, warnings);
  if (settings.explain) response.explanation = explain(trade, sides, method);
  return response;
}

/** A request that is valid, and within the limits. */
export interface AdmittedPrice {
  request: PriceRequest;
  market: Market;
  size: Size;
}

export function admitPrice(input: unknown, limits: Limits): AdmittedPrice {
  const request = readRequest(input);
  const market = Market.whole(request.market);
  const size = measureTrade(request.option, market, request, limits);
  holdToBudget(size, limits);
  return { request, market, size };
}

function priceResolved(trade: ResolvedTrade, settings: PriceSettings, allowance: Allowance): PriceResponse {
  const quote = prepare(trade, settings);
  return respond(quote, outcomeOf(trade, quote.sides, settings.method, quote.unitTolerance, allowance));
}

/** Prices a trade that has been held to the limits. */
export function priceTrade(
  option: Option,
  market: Market,
  settings: PriceSettings,
  allowance: Allowance,
  legs?: DatedLeg[],
): PriceResponse {
  return withScratch(() => priceResolved(resolveTrade(option, market, legs), settings, allowance));
}

/** The same, bit for bit, on an average that a book keeps. */
export function priceOnAverage(
  option: Option,
  average: Average,
  settings: PriceSettings,
  allowance: Allowance,
): PriceResponse {
  return withScratch(() => priceResolved(atStrike(average, option), settings, allowance));
}

export function priceRequest({ request, market, size }: AdmittedPrice, limits: Limits): PriceResponse {
  return priceTrade(request.option, market, request, inFull(limits), size.legs);
}

/** The same answer as `priceRequest`, or undefined where that would integrate. */
export function priceWithoutIntegrating({ request, market, size }: AdmittedPrice): PriceResponse | undefined {
  return withScratch(() => {
    const quote = prepare(resolveTrade(request.option, market, size.legs), request);
    const outcome = byExpansion(quote.trade, quote.sides, request.method, quote.unitTolerance);
    return outcome && respond(quote, outcome);
  });
}
