// Where the command's book is priced, and under what limits: on this machine's cores, or on a service.
import { readSettings, type Settings } from "../http/settings.js";
import type { DealsResponse } from "../schema/deal-responses.js";
import { refusal, show } from "../schema/problem.js";
import { valueOnCores } from "./cores.js";
import { type Screen, withProgress } from "./progress.js";

/** The machine is the user's own, so the size of a book has no limit that its variable does not set. */
const LIFTED = {
  MAX_TRADES: String(Number.MAX_SAFE_INTEGER),
  MAX_WORK_SECONDS: String(Number.MAX_SAFE_INTEGER),
  MAX_RESPONSE_BYTES: String(Number.MAX_SAFE_INTEGER),
  MAX_BODY_BYTES: String(2 ** 28),
};

/** Of the service's settings only the limits and WORKERS apply, so a PORT meant for something else is no fault. */
export function commandBounds(env: NodeJS.ProcessEnv): Settings {
  const given = Object.entries(env).filter(([name]) => name.startsWith("MAX_") || name === "WORKERS");
  try {
    return readSettings({ ...LIFTED, ...Object.fromEntries(given) });
  } catch (error) {
    throw refusal("invalid-request", "", (error as Error).message);
  }
}

function requestsAtOnce({ PRICER_REQUESTS: text = "4" }: NodeJS.ProcessEnv): number {
  if (/^[1-9]\d{0,2}$/.test(text)) return Number(text);
  throw refusal("invalid-request", "", `PRICER_REQUESTS=${show(text)} is not valid: use a whole number from 1 to 999.`);
}

export interface Where {
  /** A service's address. */
  server?: string;
  env: NodeJS.ProcessEnv;
  /** Shows progress, if it is a terminal. */
  screen: Screen;
}

export function valueBook(request: Record<string, unknown>, { server, env, screen }: Where): Promise<DealsResponse> {
  return withProgress(screen, async (onProgress) => {
    const { limits, WORKERS } = commandBounds(env);
    if (server === undefined) return valueOnCores(request, limits, WORKERS, onProgress);
    const atOnce = requestsAtOnce(env);
    const [{ Connection }, { valueOnService }] = await Promise.all([import("./connection.js"), import("./remote.js")]);
    const connection = new Connection(server, env.PRICER_API_KEY, limits);
    return valueOnService(request, connection, atOnce, onProgress).finally(() => connection.close());
  });
}
