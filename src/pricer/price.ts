// One option's price, with its tolerance and its error.

import { type Sides, sidesOf } from "../engines/bounds.js";
import type { Market } from "../market/market.js";
import { withScratch } from "../math/vector.js";
import { type Average, atStrike, notionalOf, type ResolvedTrade, resolveTrade } from "../model/resolve.js";
import type { DatedLeg } from "../model/schedule.js";
import { smileError } from "../model/smile/error.js";
import type { UsedMethod } from "../schema/method.js";
import type { Notice } from "../schema/notice.js";
import { optionWarnings } from "../schema/notice.js";
import type { Option } from "../schema/option.js";
import { finite } from "../schema/problem.js";
import type { PriceSettings } from "../schema/requests.js";
import type { PriceResponse } from "../schema/responses.js";
import { type Allowance, type AnyOutcome, byExpansion, outcomeForGreeks, outcomeOf } from "./engine.js";
import { explain } from "./explain.js";
import { greeksOf } from "./greeks.js";
import { wantsAnyGreek } from "./risk.js";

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
  const unitNotional = notionalOf(trade, sides);
  const notional = finite(size * unitNotional, "The notional");
  const tolerance = settings.tolerance ?? BASIS_POINT * notional;
  const unitTolerance = settings.tolerance === undefined ? BASIS_POINT * unitNotional : tolerance / size;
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

function respond({ trade, settings, sides, notional, tolerance }: Quote, outcome: AnyOutcome): PriceResponse {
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
        warnings: [],
      }
    : { price, errorEstimate, notional, tolerance, method, warnings: [] };
  const distance = smileErrorOf(trade, method);
  if (distance !== undefined) response.smileError = finite(Math.abs(size) * distance, "The smile error");
  if (wantsAnyGreek(settings.greeks))
    response.greeks = greeksOf(trade, sides, outcomeForGreeks(outcome, warnings), settings.greeks, warnings);
  if (settings.explain) response.explanation = explain(trade, sides, method);
  if (warnings.length > 0) response.warnings = optionWarnings(warnings);
  return response;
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

/** The same answer as `priceTrade`, or undefined where that would integrate. */
export function priceByExpansion(
  option: Option,
  market: Market,
  settings: PriceSettings,
  legs: DatedLeg[],
): PriceResponse | undefined {
  return withScratch(() => {
    const quote = prepare(resolveTrade(option, market, legs), settings);
    const outcome = byExpansion(quote.trade, quote.sides, settings.method, quote.unitTolerance);
    return outcome && respond(quote, outcome);
  });
}

/** The default tolerance, as a share of notional. */
export const BASIS_POINT = 1e-4;

export function warnIfOver(errorEstimate: number, tolerance: number, method: UsedMethod, warnings: Notice[]): void {
  if (errorEstimate <= tolerance) return;
  const mend =
    method.name === "expansion"
      ? 'The method "auto" would integrate instead.'
      : `${method.name === "copula" ? "The copula" : "Integration"} stopped at its level, its work budget or its best accuracy.`;
  const words = `The error estimate, ${errorEstimate.toPrecision(3)}, is over the tolerance, ${tolerance.toPrecision(3)}. ${mend}`;
  warnings.push({ code: "tolerance-not-met", subject: "price", words });
}

/** Undefined unless the price came from the smile rule. */
export function smileErrorOf(trade: ResolvedTrade, method: UsedMethod): number | undefined {
  return method.name === "copula" ? undefined : smileError(trade);
}
