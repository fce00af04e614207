// A book on a service. A request that is too large for it is cut by scenario, as a deal's change depends on the book around
// it but not on the other scenarios. Each piece has the whole book, and whatever stands before the replicas spreads them.
import type { DealsResponse, DealsScenario } from "../schema/deal-responses.js";
import { PricingError, refusal } from "../schema/problem.js";
import { type Connection, isTooLarge } from "./connection.js";
import { Pace } from "./pace.js";
import type { OnProgress } from "./progress.js";

type Request = Record<string, unknown>;

/** These add to each deal's result, and change no scenario's unless they make a deal fail. */
const OF_THE_VALUES = ["greeks", "hedge", "periods", "paidSince", "previous"];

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

/** Every scenario's result. The book is known to have `failed` deals that fail. */
async function inPieces(
  connection: Connection,
  request: Request,
  failed: number,
  pace: Pace,
  onProgress: OnProgress,
): Promise<DealsScenario[]> {
  const scenarios = request.scenarios as unknown[];
  const results: DealsScenario[] = [];
  /** Runs of scenarios that no piece has. */
  const waiting = [{ from: 0, to: scenarios.length }];
  const underWay = new Set<Promise<unknown>>();
  let done = 0;
  let values: string | undefined;

  async function send(from: number, to: number): Promise<void> {
    const [size, atOnce, start] = [to - from, pace.atOnce, performance.now()];
    try {
      const piece = { ...request, scenarios: scenarios.slice(from, to) };
      const { scenarios: answered = [], ...rest } = await ask(connection, piece, size > 1 || atOnce > 1);
      pace.answered(size, performance.now() - start);
      const text = JSON.stringify(rest);
      values ??= text;
      if (text !== values || rest.failed !== failed)
        throw notWhole("Two of the service's answers value the book differently");
      for (const [k, result] of answered.entries()) results[from + k] = result;
      done += size;
    } catch (error) {
      if (!isTooLarge(error)) throw inWhole(error, from);
      const mayGoOn =
        error.code === "limit-exceeded" ? pace.refused(size) : pace.timedOut(size, performance.now() - start, atOnce);
      if (!mayGoOn) throw inWhole(uncut(error, "even under one scenario"), from);
      waiting.push({ from, to });
    }
  }

  while (done < scenarios.length) {
    onProgress(done, scenarios.length, "scenarios");
    const run = underWay.size < pace.atOnce && waiting.pop();
    if (run) {
      const to = Math.min(run.to, run.from + pace.size);
      if (to < run.to) waiting.push({ from: to, to: run.to });
      // One that fails stays, and so ends the next wait.
      const sending: Promise<unknown> = send(run.from, to).then(() => underWay.delete(sending));
      sending.catch(() => undefined);
      underWay.add(sending);
    } else await Promise.race(underWay);
  }
  return results;
}

export async function valueOnService(
  request: Request,
  connection: Connection,
  atOnce: number,
  onProgress: OnProgress,
): Promise<DealsResponse> {
  const askForValues = (book: Request): Promise<DealsResponse> =>
    ask(connection, book, false).catch((error) => {
      throw uncut(error, "even with no scenarios");
    });
  const { scenarios } = request;
  if (!Array.isArray(scenarios) || scenarios.length === 0) return askForValues(request);
  try {
    return await ask(connection, request, true);
  } catch (error) {
    if (!isTooLarge(error)) throw error;
  }
  const start = performance.now();
  const values = await askForValues(without(request, ["scenarios"]));
  const pace = new Pace(scenarios.length, atOnce, performance.now() - start);
  // The pieces' own values are not kept, so they are made as cheap as they can be.
  const piece = values.failed === 0 ? { ...without(request, OF_THE_VALUES), quick: true } : request;
  return { ...values, scenarios: await inPieces(connection, piece, values.failed, pace, onProgress) };
}
