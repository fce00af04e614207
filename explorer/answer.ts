// The answer to the request as it was written, in one shape for every route.
import type {
  BatchRequest,
  BatchResponse,
  ImpliedRequest,
  ImpliedResponse,
  PriceRequest,
  PriceResponse,
  Problem,
  ScenariosResponse,
  Trade,
  TradeResult,
} from "../src/index.js";
import { type Api, routeOf } from "./api.js";
import { type Unknown, unknownOf, usedBy } from "./request/markets.js";

export interface Answer {
  /** The trades that have a price, on their market. For an implied request, the market at its solution. */
  book: BatchRequest;
  /** One for each of those trades. */
  prices: PriceResponse[];
  /** For a batch or scenarios: the response's own results, refusals too, and its total. */
  whole?: BatchResponse;
  scenarios?: ScenariosResponse["scenarios"];
  implied?: ImpliedResponse & Unknown & { target: number };
}

export function problemsOf(results: TradeResult[] = []): Problem[] {
  return results.flatMap((result) => ("error" in result ? [result.error] : []));
}

function ofOne({ option, market, method, tolerance }: PriceRequest, response: PriceResponse): Answer {
  const trades: Trade[] = [{ id: 0, option }];
  return { book: { market: usedBy(trades, market), trades, method, tolerance }, prices: [response] };
}

function ofBook({ market, trades: all, method, tolerance }: BatchRequest, whole: BatchResponse): Answer {
  const trades = all.filter((_, k) => "price" in whole.results[k]);
  const prices = whole.results.filter((result) => "price" in result);
  return { book: { market: usedBy(trades, market), trades, method, tolerance }, prices, whole };
}

async function ofImplied(api: Api, request: ImpliedRequest, response: ImpliedResponse): Promise<Answer> {
  const { option, method, tolerance, price } = request;
  const unknown = unknownOf(request);
  const solved = { option, market: unknown.marketAt(response.value), method, tolerance };
  const implied = { ...response, ...unknown, target: Number(price) };
  return { ...ofOne(solved, await api.post("v1/price", solved)), implied };
}

/** Sends `text` itself, so that the service judges it as it would from curl. `request` is its parsed form. */
export async function answerTo(api: Api, text: string, request: unknown): Promise<Answer> {
  const route = routeOf(request);
  switch (route) {
    case "v1/price":
      return ofOne(request as PriceRequest, await api.post(route, text));
    case "v1/price/batch":
      return ofBook(request as BatchRequest, await api.post(route, text));
    case "v1/implied":
      return ofImplied(api, request as ImpliedRequest, await api.post(route, text));
    case "v1/scenarios": {
      const { base, scenarios } = await api.post(route, text);
      return { ...ofBook(request as BatchRequest, base), scenarios };
    }
  }
}
