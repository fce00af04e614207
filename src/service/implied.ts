// `POST /v1/implied`.
import { Market } from "../market/market.js";
import { holdToBudget, type Limits, measureTrade, type Size } from "../pricer/cost.js";
import { PRICES } from "../pricer/implied/implied.js";
import { reader } from "../schema/reader.js";
import { type ImpliedRequest, impliedRequestSchema } from "../schema/requests.js";

const readRequest = reader(impliedRequestSchema);

export function admitImplied(input: unknown, limits: Limits): { request: ImpliedRequest; size: Size } {
  const request = readRequest(input);
  const size = measureTrade(request.option, Market.whole(request.market), request, limits);
  holdToBudget({ work: (size.work - size.cleaning) * PRICES + size.cleaning, responseBytes: 0 }, limits);
  return { request, size };
}
