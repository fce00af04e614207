// A book on a service. A request that is too large for it is cut by scenario, as a deal's change depends on the book around
// it but not on the other scenarios. Each piece has the whole book, and whatever stands before the replicas spreads them.
import type { DealsResponse, DealsScenario } from "../schema/deal-responses.js";
import { PricingError, refusal } from "../schema/problem.js";
import { type Connection, isTooLarge } from "./connection.js";
import type { OnProgress } from "./progress.js";

type Request = Record<string, unknown>;

/** These add to each deal's result, and change no scenario's unless they make a deal fail. */
const OF_THE_VALUES = ["greeks", "hedge", "periods", "paidSince", "previous"];
/** Pieces start at this many scenarios, and grow until one takes a third of the default deadline. */
const FIRST_PIECE = 32;
const PIECE_MS = 10_000;

function without(request: Request, fields: string[]): Request {
  return Object.fromEntries(Object.entries(request).filter(([field]) => !fields.includes(field)));
}

/** The refusal of what cannot be cut smaller, with the setting that would let it through. */
function uncut(error: unknown, what: string): unknown {
  if (!isTooLarge(error)) return error;
  const setting = error.code === "deadline-exceeded" ? "DEADLINE_MS" : error.setting;
  // A fixed limit says its own mend.
  if (!setting && error.errors[0].pointer) return error;
  const mend = `raise ${setting ? `the service's ${setting}` : "the gateway's limit"}, or leave out --server`;
  const detail = `The book is too large for the service ${what}: ${mend}. It says: ${error.errors[0].detail}`;
  return new PricingError(error.code, [{ pointer: "", detail }], undefined, setting);
}

/** A piece's refusal, with its scenarios counted as they are in the whole request. */
function inWhole(error: unknown, first: number): unknown {
  if (!(error instanceof PricingError)) return error;
  const faults = error.errors.map(({ pointer, detail }) => ({
    pointer: pointer.replace(/(?<=^\/scenarios\/)\d+/, (index) => String(first + Number(index))),
    detail,
  }));
  return new PricingError(error.code, faults, undefined, error.setting);
}

function notWhole(what: string): PricingError {
  return refusal("bad-gateway", "", `${what}: check that all replicas have one version and the same settings.`);
}

/** Sends one request, and holds its answer to having every deal and scenario, with none refused for the service's limits. */
async function ask(connection: Connection, request: Request, canBeCut: boolean): Promise<DealsResponse> {
  const answer = await connection.post(request, canBeCut);
  const { results, scenarios = [] } = answer;
  const ids = (list: unknown): string => JSON.stringify(((list ?? []) as DealsScenario[]).map(({ id }) => String(id)));
  if (results.length !== (request.deals as unknown[]).length || ids(scenarios) !== ids(request.scenarios))
    throw notWhole("The service's answer does not have the deals and scenarios that were sent");
  for (const result of [...results, ...scenarios.flatMap(({ errors }) => errors ?? [])])
    if ("error" in result && result.error.code === "limit-exceeded") {
      const [{ pointer, detail }] = result.error.errors;
      throw refusal("invalid-request", pointer, `${detail} That is the service's limit: try it with no --server.`);
    }
  return answer;
}

/** Every scenario's result, from `lanes` requests at a time. The book is known to have `failed` deals that fail. */
async function inPieces(
  connection: Connection,
  request: Request,
  failed: number,
  lanes: number,
  onProgress: OnProgress,
): Promise<DealsScenario[]> {
  const scenarios = request.scenarios as unknown[];
  const results: DealsScenario[] = [];
  /** Runs of scenarios that no request has. */
  const waiting = [{ from: 0, to: scenarios.length }];
  let most = Math.ceil(scenarios.length / lanes);
  let size = FIRST_PIECE;
  let quickestMs = Infinity;
  let done = 0;
  let values: string | undefined;

  async function send(from: number, to: number): Promise<void> {
    const start = performance.now();
    const piece = { ...request, scenarios: scenarios.slice(from, to) };
    const { scenarios: answered = [], ...rest } = await ask(connection, piece, to - from > 1);
    const text = JSON.stringify(rest);
    values ??= text;
    if (text !== values || rest.failed !== failed)
      throw notWhole("Two of the service's answers value the book differently");
    for (const [k, result] of answered.entries()) results[from + k] = result;
    done += to - from;
    onProgress(done, scenarios.length, "scenarios");
    // Each piece values the book again, so where that is slow, a piece is allowed as long again for its scenarios.
    const milliseconds = performance.now() - start;
    quickestMs = Math.min(quickestMs, milliseconds);
    size = Math.ceil((to - from) * Math.min(4, Math.max(PIECE_MS, 2 * quickestMs) / milliseconds));
  }

  async function lane(): Promise<void> {
    for (let run = waiting.pop(); run; run = waiting.pop()) {
      const { from } = run;
      const to = Math.min(run.to, from + Math.min(size, most));
      if (to < run.to) waiting.push({ from: to, to: run.to });
      await send(from, to).catch((error) => {
        if (!isTooLarge(error) || to - from === 1) throw inWhole(uncut(error, "even under one scenario"), from);
        most = Math.min(most, Math.ceil((to - from) / 2));
        waiting.push({ from, to });
      });
    }
  }

  onProgress(0, scenarios.length, "scenarios");
  await Promise.all(Array.from({ length: lanes }, lane));
  return results;
}

export async function valueOnService(
  request: Request,
  connection: Connection,
  lanes: number,
  onProgress: OnProgress,
): Promise<DealsResponse> {
  const hasScenarios = Array.isArray(request.scenarios) && request.scenarios.length > 0;
  const whole = hasScenarios
    ? await ask(connection, request, true).catch((error) => {
        if (!isTooLarge(error)) throw error;
      })
    : undefined;
  if (whole) return whole;
  const values = await ask(connection, hasScenarios ? without(request, ["scenarios"]) : request, false).catch(
    (error) => {
      throw uncut(error, "even with no scenarios");
    },
  );
  if (!hasScenarios) return values;
  const lean = values.failed === 0 ? without(request, OF_THE_VALUES) : request;
  return { ...values, scenarios: await inPieces(connection, lean, values.failed, lanes, onProgress) };
}
