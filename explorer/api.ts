// The page's one way to a number: the public routes. Paths are relative, so that they keep a gateway's prefix.
import type {
  BatchRequest,
  BatchResponse,
  ImpliedRequest,
  ImpliedResponse,
  PriceRequest,
  PriceResponse,
  Problem,
  ScenariosRequest,
  ScenariosResponse,
} from "../src/index.js";

interface Routes {
  "v1/price": [PriceRequest, PriceResponse];
  "v1/price/batch": [BatchRequest, BatchResponse];
  "v1/scenarios": [ScenariosRequest, ScenariosResponse];
  "v1/implied": [ImpliedRequest, ImpliedResponse];
}

export type Route = keyof Routes;
export type OptionRoute = Route;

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
  if (has("solveFor") || has("price")) return "v1/implied";
  if (has("scenarios")) return "v1/scenarios";
  return has("trades") ? "v1/price/batch" : "v1/price";
}

export function headersFor(key: string): Record<string, string> {
  if (!/^[!-~]*$/.test(key))
    throw new Error("The key has a space or a character that no key can have: enter it again.");
  return { "Content-Type": "application/json", ...(key && { Authorization: `Bearer ${key}` }) };
}

export class Api {
  constructor(
    private readonly key: string,
    private readonly signal: AbortSignal,
  ) {}

  /** A text goes as it is. Throws a `Refusal` for a problem. */
  async post<R extends Route>(route: R, request: Routes[R][0] | string): Promise<Routes[R][1]> {
    const body = typeof request === "string" ? request : JSON.stringify(request);
    const options = { method: "POST", headers: headersFor(this.key), body, signal: this.signal };
    const response = await fetch(route, options).catch(() => undefined);
    const answer = await response?.json().catch(() => undefined);
    this.signal.throwIfAborted();
    if (!response) throw new Error("The service did not answer: check that it is running.");
    if (response.ok && answer) return answer;
    if (answer?.errors?.length) throw new Refusal(answer);
    throw new Error(`The answer, with status ${response.status}, is not the service's or was cut short: try again.`);
  }
}
