// The response to a request of options, in one shape for every route.

import type { Api, OptionRoute } from "../api.js";
import { type Unknown, unknownOf, usedBy } from "../request/markets.js";
import type {
  BatchRequest,
  BatchResponse,
  ImpliedRequest,
  ImpliedResponse,
  PriceRequest,
  PriceResponse,
  ScenariosResponse,
  Trade,
} from "../types.js";

export interface PricedBook {
  /** The trades that have a price, on their market. For an implied request, the market at its solution. */
  book: BatchRequest;
  /** One for each of those trades. */
  prices: PriceResponse[];
  /** For a batch or scenarios: the response's own results, refusals too, and its total. */
  whole?: BatchResponse;
  moved?: ScenariosResponse["scenarios"];
  implied?: ImpliedResponse & Unknown & { target: number };
}

function bookOf(trades: Trade[], { market, method, tolerance }: PriceRequest | BatchRequest): BatchRequest {
  const legs = trades.map(({ option }) => option.legs);
  return { market: usedBy(legs, market), trades, method, tolerance };
}

function ofOne(request: PriceRequest, response: PriceResponse): PricedBook {
  return { book: bookOf([{ id: 0, option: request.option }], request), prices: [response] };
}

function ofMany(request: BatchRequest, whole: BatchResponse): PricedBook {
  const trades = request.trades.filter((_, k) => "price" in whole.results[k]);
  return { book: bookOf(trades, request), prices: whole.results.filter((result) => "price" in result), whole };
}

async function ofImplied(api: Api, request: ImpliedRequest, response: ImpliedResponse): Promise<PricedBook> {
  const { option, method, tolerance, price } = request;
  const unknown = unknownOf(request);
  const solved = { option, market: unknown.marketAt(response.value), method, tolerance };
  const implied = { ...response, ...unknown, target: Number(price) };
  return { ...ofOne(solved, await api.post("v1/price", solved)), implied };
}

/** Sends `text` itself, so that the service judges it as it would from curl. `request` is its parsed form. */
export async function priceBook(api: Api, route: OptionRoute, text: string, request: unknown): Promise<PricedBook> {
  switch (route) {
    case "v1/price":
      return ofOne(request as PriceRequest, await api.post(route, text));
    case "v1/price/batch":
      return ofMany(request as BatchRequest, await api.post(route, text));
    case "v1/implied":
      return ofImplied(api, request as ImpliedRequest, await api.post(route, text));
    case "v1/scenarios": {
      const { base, scenarios } = await api.post(route, text);
      return { ...ofMany(request as BatchRequest, base), moved: scenarios };
    }
  }
}
