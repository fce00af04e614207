// The library's types. A program may rely on every smile having `volatilities`, on a method's name being one that it knows,
// and on every period having a `value`. So a type leaves out `premiums` alone, the method `copula` and a deal's `exercise`,
// unless it is asked for in its "full" form.

import type { Limits } from "./pricer/cost.js";
import type * as Deals from "./schema/deal.js";
import type * as DealResponses from "./schema/deal-responses.js";
import type { MarketQuotes } from "./schema/market.js";
import type * as Methods from "./schema/method.js";
import type * as Requests from "./schema/requests.js";
import type * as Responses from "./schema/responses.js";
import type * as Sheets from "./schema/sheet.js";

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

type WithoutExercise<T> = T extends object ? { [K in keyof T]: K extends "exercise" ? undefined : T[K] } : T;
type WithFirmDeals<T> = { [K in keyof T]: K extends "deals" ? FirmDeals<T[K]> : T[K] };
type FirmDeals<T> = T extends (infer One)[] ? WithoutExercise<One>[] : T;

type WithValues<T> = T extends object ? { [K in keyof T]: K extends "periods" ? Valued<T[K]> : T[K] } : T;
type Valued<T> = T extends (infer Period)[] ? (Period & { value: number })[] : T;

export type Deal<F extends Form = "plain"> = F extends "full" ? Deals.Deal : WithoutExercise<Deals.Deal>;
export type DealsRequest<F extends Form = "plain"> = F extends "full"
  ? Requests.DealsRequest
  : WithFirmDeals<Requests.DealsRequest>;
export type SheetResponse<F extends Form = "plain"> = F extends "full"
  ? Sheets.SheetResponse
  : WithFirmDeals<Sheets.SheetResponse>;
export type DealResult<F extends Form = "plain"> = F extends "full"
  ? DealResponses.DealResult
  : WithValues<DealResponses.DealResult>;
export type DealsResponse<F extends Form = "plain"> = Omit<DealResponses.DealsResponse, "results"> & {
  results: DealResult<F>[];
};

/** A period can lack a value only if the request can have a swaption. */
export interface DealsRoute {
  (request: DealsRequest, limits?: Partial<Limits>): DealsResponse;
  (request: DealsRequest<"full">, limits?: Partial<Limits>): DealsResponse<"full">;
  // `Parameters` and `ReturnType` see the last one.
  (request: DealsRequest, limits?: Partial<Limits>): DealsResponse;
}
