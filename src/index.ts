// The library. Each function takes and returns the same objects as its route, and throws PricingError to refuse.
import type {
  BatchRequest,
  BatchResponse,
  DealsRequest,
  DealsResponse,
  DealsRoute,
  ImpliedRequest,
  PriceRequest,
  PriceResponse,
  Route,
  ScenariosRequest,
  ScenariosResponse,
  SheetResponse,
} from "./library-types.js";
import { DEFAULT_LIMITS, type Limits } from "./pricer/cost.js";
import { solveImplied } from "./pricer/implied/implied.js";
import type { ImpliedResponse } from "./schema/responses.js";
import type { SheetOptions, TableName } from "./schema/sheet.js";
import { priceBook } from "./service/batch.js";
import { valueDeals } from "./service/deals.js";
import { admitImplied } from "./service/implied.js";
import { admitPrice, priceRequest } from "./service/price.js";
import { tableAsCsv as csvOf } from "./sheets/csv.js";
import { readOptions } from "./sheets/hints.js";
import { joinSheets as join, type SheetPart } from "./sheets/join.js";
import { tableNamed } from "./sheets/query.js";
import { readSheet as readTable } from "./sheets/read-sheet.js";

export type * from "./library-types.js";
export type { HedgeRow } from "./schema/deal-responses.js";
export type { Option } from "./schema/option.js";
export { PricingError, type Problem, type ProblemCode } from "./schema/problem.js";
export type { Greeks, Warning } from "./schema/responses.js";
export type { Scenario } from "./schema/scenario.js";
export { asPrevious } from "./sheets/join.js";
export type { ImpliedResponse, Limits, SheetOptions, SheetPart, TableName };
export { DEFAULT_LIMITS };

/** Anything but an object is passed over, so that `requests.map(price)` works. */
function withDefaults(limits: Partial<Limits> | undefined): Limits {
  return typeof limits === "object" ? { ...DEFAULT_LIMITS, ...limits } : DEFAULT_LIMITS;
}

function route<Request, Response>(answer: (request: Request, limits: Limits) => Response): Route<Request, Response> {
  return ((request: Request, limits?: Partial<Limits>) => answer(request, withDefaults(limits))) as Route<
    Request,
    Response
  >;
}

/** `POST /v1/price`. */
export const price: Route<PriceRequest<"full">, PriceResponse<"full">> = route((request, limits) =>
  priceRequest(admitPrice(request, limits), limits),
);

/** `POST /v1/price/batch`. A trade that is refused has an `error` in its result; only a fault of the whole book throws. */
export const priceBatch: Route<BatchRequest<"full">, BatchResponse<"full">> = route(
  (request, limits) => priceBook("batch", request, limits).base,
);

/** `POST /v1/scenarios`. */
export const priceScenarios: Route<ScenariosRequest<"full">, ScenariosResponse<"full">> = route((request, limits) =>
  priceBook("scenarios", request, limits),
);

/** `POST /v1/implied`. */
export const implied: Route<ImpliedRequest<"full">, ImpliedResponse> = route((request, limits) =>
  solveImplied(admitImplied(request, limits).request, limits),
);

/** `POST /v1/deals`. A deal that is refused has an `error` in its result; only a fault of the whole request throws. */
export const priceDeals = ((request: DealsRequest<"full">, limits?: Partial<Limits>) =>
  valueDeals(request, withDefaults(limits))) as DealsRoute;

/** A list is passed over, so that `tables.map(readSheet)` works. */
function checked(options: SheetOptions | undefined): SheetOptions {
  return options == null || Array.isArray(options) ? {} : readOptions(options);
}

/** `POST /v1/sheets`: a table of deals, futures, options, fixings or rates, as text or as a file's bytes. */
export function readSheet(table: Uint8Array | string, limits?: Partial<Limits>, options?: SheetOptions): SheetResponse {
  return readTable(table, withDefaults(limits), checked(options)) as SheetResponse;
}

/** The same for the bytes of an .xlsx workbook, whose sheets are joined. */
export async function readWorkbook(
  bytes: Uint8Array,
  limits?: Partial<Limits>,
  options?: SheetOptions,
): Promise<SheetResponse<"full">> {
  const workbooks = await import("./sheets/workbook/read.js");
  return workbooks.readWorkbook(bytes, withDefaults(limits), checked(options));
}

/** One request for `priceDeals`, from tables that have been read and from any other parts of it. */
export function joinSheets(parts: SheetPart[]): DealsRequest<"full"> {
  return join(parts);
}

/** What `POST /v1/deals` answers to `Accept: text/csv`. */
export function dealsAsCsv(response: DealsResponse<"full">): string;
// `Parameters` sees the last one.
export function dealsAsCsv(response: DealsResponse): string;
export function dealsAsCsv(response: DealsResponse<"full">): string {
  return tableAsCsv(response, "deals");
}

/** What it answers to `?table=`. The summary takes its dates from the request. */
export function tableAsCsv(response: DealsResponse<"full">, table: TableName, request?: DealsRequest<"full">): string {
  return [...csvOf(response, tableNamed(String(table)), { request })].join("");
}

/** The bytes of an .xlsx workbook, with a sheet for each thing that the answer holds. */
export async function dealsAsWorkbook(
  response: DealsResponse<"full">,
  request?: DealsRequest<"full">,
): Promise<Uint8Array> {
  const { workbookOf } = await import("./sheets/workbook/write.js");
  return Buffer.concat([...workbookOf(response, { request })]);
}
