// The library's types. A program may rely on every smile having `volatilities`, and on a method's name being one that it
// knows. So a type leaves out `premiums` alone and the method `copula`, unless it is asked for in its "full" form.

import type { Limits } from "./pricer/cost.js";
import type { MarketQuotes } from "./schema/market.js";
import type * as Methods from "./schema/method.js";
import type * as Requests from "./schema/requests.js";
import type * as Responses from "./schema/responses.js";

type WithoutCopula<T> = T extends { name: "copula" }
  ? never
  : T extends object
    ? { [K in keyof T]: WithoutCopula<T[K]> }
    : T;

type WithVolatilities<T> = T extends object
  ? { [K in keyof T]: K extends "smile" ? Quoted<T[K]> : WithVolatilities<T[K]> }
  : T;
type Quoted<T> = T extends (infer Smile)[] ? Quoted<Smile>[] : T extends object ? T & { volatilities: number[] } : T;

type Form = "plain" | "full";
type InForm<T, F extends Form> = F extends "full" ? T : WithVolatilities<WithoutCopula<T>>;

export type Market<F extends Form = "plain"> = InForm<MarketQuotes, F>;
export type Method<F extends Form = "plain"> = InForm<Methods.Method, F>;
export type Trade<F extends Form = "plain"> = InForm<Requests.Trade, F>;
export type PriceRequest<F extends Form = "plain"> = InForm<Requests.PriceRequest, F>;
export type BatchRequest<F extends Form = "plain"> = InForm<Requests.BatchRequest, F>;
export type ScenariosRequest<F extends Form = "plain"> = InForm<Requests.ScenariosRequest, F>;
export type ImpliedRequest<F extends Form = "plain"> = InForm<Requests.ImpliedRequest, F>;
export type TradeResult<F extends Form = "plain"> = InForm<Responses.TradeResult, F>;
export type PriceResponse<F extends Form = "plain"> = InForm<Responses.PriceResponse, F>;
export type BatchResponse<F extends Form = "plain"> = InForm<Responses.BatchResponse, F>;
export type ScenariosResponse<F extends Form = "plain"> = InForm<Responses.ScenariosResponse, F>;

/** It takes a request in either form. The answer can name `copula` only if the request can. */
export interface Route<Request, Response> {
  (request: WithoutCopula<Request>, limits?: Partial<Limits>): InForm<Response, "plain">;
  (request: Request, limits?: Partial<Limits>): Response;
  // `Parameters` and `ReturnType` see the last one.
  (request: InForm<Request, "plain">, limits?: Partial<Limits>): InForm<Response, "plain">;
}
