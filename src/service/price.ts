// `POST /v1/price`.
import { Market } from "../market/market.js";
import { holdToBudget, type Limits, measureTrade, type Size } from "../pricer/cost.js";
import { inFull } from "../pricer/engine.js";
import { priceByExpansion, priceTrade } from "../pricer/price.js";
import { reader } from "../schema/reader.js";
import { type PriceRequest, priceRequestSchema } from "../schema/requests.js";
import type { PriceResponse } from "../schema/responses.js";

const readRequest = reader(priceRequestSchema);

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

export function priceRequest({ request, market, size }: AdmittedPrice, limits: Limits): PriceResponse {
  return priceTrade(request.option, market, request, inFull(limits), size.legs);
}

/** The same answer as `priceRequest`, or undefined where that would integrate. */
export function priceWithoutIntegrating({ request, market, size }: AdmittedPrice): PriceResponse | undefined {
  return priceByExpansion(request.option, market, request, size.legs);
}
