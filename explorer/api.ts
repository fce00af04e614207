// The page's one way to a number: the public routes. Paths are relative, so that they keep a gateway's prefix.
import type {
  BatchRequest,
  BatchResponse,
  DealsRequest,
  DealsResponse,
  ImpliedRequest,
  ImpliedResponse,
  PriceRequest,
  PriceResponse,
  Problem,
  ScenariosRequest,
  ScenariosResponse,
  SheetOptions,
  SheetResponse,
} from "./types.js";

interface Routes {
  "v1/price": [PriceRequest, PriceResponse];
  "v1/price/batch": [BatchRequest, BatchResponse];
  "v1/scenarios": [ScenariosRequest, ScenariosResponse];
  "v1/implied": [ImpliedRequest, ImpliedResponse];
  "v1/deals": [DealsRequest, DealsResponse];
}

export type Route = keyof Routes;
export type OptionRoute = Exclude<Route, "v1/deals">;

const WORKBOOK = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";

export class Refusal extends Error {
  constructor(readonly problem: Problem) {
    super(problem.errors[0].detail);
  }
}

export function messageOf(error: unknown): string {
  return error instanceof Error ? error.message : String(error);
}

/** The route that a request's fields call for. */
export function routeOf(request: unknown): Route {
  const has = (field: string): boolean => (Object(request)[field] ?? undefined) !== undefined;
  if (has("deals")) return "v1/deals";
  if (has("solveFor") || has("price")) return "v1/implied";
  if (has("scenarios")) return "v1/scenarios";
  return has("trades") ? "v1/price/batch" : "v1/price";
}

export function headersFor(key: string): Record<string, string> {
  if (!/^[!-~]*$/.test(key))
    throw new Error("The key has a space or a character that no key can have: enter it again.");
  return { "Content-Type": "application/json", ...(key && { Authorization: `Bearer ${key}` }) };
}

const asJson = (response: Response) => response.json();

/** Each method throws a `Refusal` for a problem. */
export class Api {
  constructor(
    private readonly key: string,
    private readonly signal?: AbortSignal,
  ) {}

  /** A text goes as it is. */
  post<R extends Route>(route: R, request: Routes[R][0] | string): Promise<Routes[R][1]> {
    return this.send(route, typeof request === "string" ? request : JSON.stringify(request), {}, asJson);
  }

  /** The results of a request of deals, as the service writes them. */
  download(request: DealsRequest, format: "csv" | "workbook"): Promise<Blob> {
    const headers = { Accept: format === "csv" ? "text/csv" : WORKBOOK };
    return this.send("v1/deals", JSON.stringify(request), headers, (response) => response.blob());
  }

  /** The service tells a workbook, and a table's encoding and separator, from the bytes. */
  sheet(bytes: BodyInit, { set = {}, columns = {}, ...single }: SheetOptions = {}): Promise<SheetResponse> {
    const query = new URLSearchParams({ advice: "page" });
    for (const [option, pairs] of Object.entries({ set, columns }))
      for (const [name, value] of Object.entries(pairs)) query.append(option, `${name}=${value}`);
    for (const [option, value] of Object.entries(single)) if (value) query.append(option, String(value));
    return this.send(`v1/sheets?${query}`, bytes, { "Content-Type": "text/csv" }, asJson);
  }

  private async send<T>(
    route: string,
    body: BodyInit,
    more: Record<string, string>,
    read: (response: Response) => Promise<T>,
  ): Promise<T> {
    const options = { method: "POST", headers: { ...headersFor(this.key), ...more }, body, signal: this.signal };
    const response = await fetch(route, options).catch(() => undefined);
    const answer = response && (await (response.ok ? read : asJson)(response).catch(() => undefined));
    this.signal?.throwIfAborted();
    if (!response) throw new Error("The service did not answer: check that it is running.");
    if (response.ok && answer) return answer;
    if (answer?.errors?.length) throw new Refusal(answer);
    throw new Error(`The answer, with status ${response.status}, is not the service's or was cut short: try again.`);
  }
}
