// Requests to a service's /v1/deals. Pricing changes nothing there, so one that gets no whole answer is sent again.
// undici's RetryAgent would not do: it resumes a broken answer by Range, and cannot tell a full service from a deadline.
import { setTimeout as sleep } from "node:timers/promises";
import { promisify } from "node:util";
import { gunzip, gzip } from "node:zlib";
import { Pool } from "undici";
import { PRICED_BY, pricedBy } from "../http/priced-by.js";
import type { Limits } from "../pricer/cost.js";
import type { DealsResponse } from "../schema/deal-responses.js";
import { codesWithStatus, PricingError, type Problem, refusal, refusalFrom, show } from "../schema/problem.js";

/** Each wait is twice the last. Together they take 16 s, which gives a replica time to be replaced. */
const FIRST_WAIT_MS = 250;
const RETRIES = 6;
/** An address that has never answered is more likely wrong than down. */
const FIRST_RETRIES = 3;
/** A service that says when to come back is waited for this long in all. */
const MOST_FULL_MS = 300_000;
/** The statuses of a trouble that may pass. */
const PASSING = [408, 429, 502, 503, 504];

interface Reply {
  status: number;
  headers: Record<string, string | string[] | undefined>;
  /** Undefined if it is not JSON. */
  body: unknown;
}

/** Whether a smaller request might be answered. */
export function isTooLarge(error: unknown): error is PricingError {
  return (
    error instanceof PricingError && ["limit-exceeded", "deadline-exceeded", "gateway-timeout"].includes(error.code)
  );
}

function addressOf(text: string): URL {
  const url = URL.canParse(text) ? new URL(text) : undefined;
  if (url && /^https?:$/.test(url.protocol) && url.href === url.origin + url.pathname) return url;
  const mend = "give its address alone, such as https://risk.example.com/pricer, and any key in PRICER_API_KEY";
  throw refusal("invalid-request", "", `--server does not name a service: ${mend}.`);
}

function parsed(bytes: Buffer): unknown {
  try {
    return JSON.parse(bytes.toString());
  } catch {
    return undefined;
  }
}

/** The header gives seconds or a date. */
function retryAfterMs({ headers }: Reply): number | undefined {
  const text = String(headers["retry-after"]);
  const milliseconds = /^\d+$/.test(text) ? 1000 * Number(text) : Date.parse(text) - Date.now();
  return Number.isNaN(milliseconds) ? undefined : Math.max(milliseconds, FIRST_WAIT_MS);
}

export class Connection {
  private readonly address: URL;
  private readonly pool: Pool;
  private readonly closing = new AbortController();
  private hasAnswered = false;

  /** `limits` are the command's own. An answer must have been priced as they would have it. */
  constructor(
    address: string,
    private readonly key: string | undefined,
    private readonly limits: Limits,
  ) {
    if (key !== undefined && !/^[!-~]+$/.test(key))
      throw refusal("invalid-request", "", "PRICER_API_KEY is not valid: give one key with no spaces, or unset it.");
    this.address = addressOf(address);
    this.pool = new Pool(this.address.origin);
  }

  /** A request that runs out of time is tried once more, unless it `canBeCut`. */
  async post(request: object, canBeCut: boolean): Promise<DealsResponse> {
    const body = await promisify(gzip)(JSON.stringify(request), { level: 1 });
    const lastTryAt = Date.now() + MOST_FULL_MS;
    for (let failures = 0; ; ) {
      const reply = await this.send(body).catch((error: Error) => error);
      const isLost = reply instanceof Error;
      if (!isLost && reply.status === 200) return this.answerIn(reply);
      const error = this.refusalIn(reply);
      if (!isLost && !PASSING.includes(reply.status)) throw error;
      const told = isLost ? undefined : retryAfterMs(reply);
      const retries = isTooLarge(error) ? Number(!canBeCut) : this.hasAnswered ? RETRIES : FIRST_RETRIES;
      if (told === undefined ? ++failures > retries : Date.now() + told > lastTryAt) throw error;
      await sleep(told ?? FIRST_WAIT_MS * 2 ** (failures - 1), undefined, { signal: this.closing.signal });
    }
  }

  /** Ends what is under way, and with it the service's work on that. */
  async close(): Promise<void> {
    this.closing.abort();
    await this.pool.destroy();
  }

  private async send(body: Buffer): Promise<Reply> {
    const response = await this.pool.request({
      method: "POST",
      path: `${this.address.pathname.replace(/\/$/, "")}/v1/deals`,
      headers: {
        "content-type": "application/json",
        "content-encoding": "gzip",
        accept: "application/json",
        "accept-encoding": "gzip",
        authorization: this.key && `Bearer ${this.key}`,
      },
      body,
    });
    this.hasAnswered = true;
    const { statusCode: status, headers } = response;
    const bytes = Buffer.from(await response.body.arrayBuffer());
    const isPacked = headers["content-encoding"] === "gzip";
    return { status, headers, body: parsed(isPacked ? await promisify(gunzip)(bytes) : bytes) };
  }

  private answerIn({ headers, body }: Reply): DealsResponse {
    const [theirs, ours] = [headers[PRICED_BY], pricedBy(this.limits)];
    if (!Array.isArray((body as DealsResponse | undefined)?.results))
      throw refusal("bad-gateway", "", `${this.address} did not send an answer of /v1/deals: check the address.`);
    if (theirs === pricedBy() || theirs === ours) return body as DealsResponse;
    const what = `The service prices by ${theirs ? show(theirs) : "a version that it does not name"}`;
    const mend =
      "use the same version and settings on both (or the same image, if their arithmetic differs), or leave out --server";
    throw refusal(
      "bad-gateway",
      "",
      `${what} and this command by ${show(ours)}, so its figures could differ: ${mend}.`,
    );
  }

  private refusalIn(reply: Reply | Error): PricingError {
    const { address } = this;
    if (reply instanceof Error) {
      const cause = (reply as NodeJS.ErrnoException).code ?? reply.message;
      return refusal("bad-gateway", "", `${address} gave no answer (${cause}): check the address, or try later.`);
    }
    const { status } = reply;
    const problem = reply.body as Problem | undefined;
    if (status === 401) return refusal("unauthorized", "", `${address} wants a valid key: set PRICER_API_KEY.`);
    if (status === 404) return refusal("not-found", "", `${address} has no /v1/deals: check its path.`);
    if (problem?.errors?.[0]?.detail && codesWithStatus(status).includes(problem.code)) return refusalFrom(problem);
    // Another gateway than ours words its refusals in its own way.
    const code = status === 413 ? "limit-exceeded" : status === 504 ? "gateway-timeout" : "bad-gateway";
    return refusal(code, "", `${address} answered with status ${status}.`);
  }
}
