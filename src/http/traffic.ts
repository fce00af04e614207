// The requests in flight, and each one's id, log line and metrics.
import { randomUUID } from "node:crypto";
import type { IncomingMessage } from "node:http";
import type { Socket } from "node:net";
import type { FastifyReply, FastifyRequest } from "fastify";
import type { Logger } from "pino";
import type { PricingError } from "../schema/problem.js";
import { Claim, type MemoryBudget } from "../workers/memory.js";
import type { Counts } from "../workers/tasks.js";
import { Exchange, type Outcome, type Timeouts } from "./exchange.js";
import type { Metrics } from "./metrics.js";
import { Roster } from "./roster.js";

/** How often timeouts are looked for. One sweep costs less than a timer for each request. */
export const SWEEP_MS = 250;

const SANE_ID = /^[\w.:@=+/-]{1,128}$/;

/** nginx's status for a caller that hung up. */
const HUNG_UP = 499;

export function requestId({ headers }: IncomingMessage): string {
  const offered = headers["x-request-id"];
  return typeof offered === "string" && SANE_ID.test(offered) ? offered : randomUUID();
}

function engineOf(counts: Counts | undefined): string | undefined {
  if (counts?.integration) return counts.expansion ? "both" : "integration";
  return counts?.expansion ? "expansion" : undefined;
}

/** Who asked for what, as the log tells it. */
interface Visit {
  requestId: string;
  method?: string;
  route: string;
  ip: string | undefined;
}

export class Traffic {
  draining = false;
  private readonly inFlight = new Roster<Exchange>();
  private onIdle: (() => void) | undefined;

  constructor(
    private readonly logger: Logger,
    private readonly metrics: Metrics,
    private readonly memory: MemoryBudget,
    readonly timeouts: Timeouts,
  ) {
    setInterval(() => {
      const now = performance.now();
      for (const exchange of this.inFlight.all()) exchange.check(now, timeouts);
    }, SWEEP_MS).unref();
  }

  begin(request: FastifyRequest, reply: FastifyReply): void {
    const exchange = new Exchange(request.raw, reply.raw, new Claim(this.memory));
    request.exchange = exchange;
    // A socket forgets its address once it is closed.
    const { id: requestId, method, ip } = request;
    this.inFlight.add(exchange);
    reply.header("x-request-id", requestId);
    if (this.draining) reply.header("connection", "close");
    reply.raw.on("close", () => {
      if (!this.inFlight.delete(exchange)) return;
      const { outcome, start, claim } = exchange;
      claim.release();
      const status = outcome?.status ?? (reply.raw.writableEnded ? reply.raw.statusCode : HUNG_UP);
      const route = request.routeOptions.url ?? "unknown";
      this.record({ requestId, method, route, ip }, performance.now() - start, status, outcome);
      if (this.inFlight.size === 0) this.onIdle?.();
    });
  }

  record({ requestId, method, route, ip }: Visit, milliseconds: number, status: number, outcome?: Outcome): void {
    this.metrics.record(route, status, milliseconds / 1000, outcome?.counts);
    const line = {
      requestId,
      method,
      route,
      status,
      durationMs: Math.round(1000 * milliseconds) / 1000,
      ip,
      engine: engineOf(outcome?.counts),
      size: outcome?.size,
      code: outcome?.code,
      failure: outcome?.failure,
    };
    if (outcome?.failure) this.logger.error(line, "request");
    else this.logger.info(line, "request");
  }

  exchangeOn(socket: Socket): Exchange | undefined {
    return this.inFlight.all().find(({ request }) => request.socket === socket);
  }

  stopUploads(error: PricingError): void {
    for (const exchange of this.inFlight.all()) exchange.stopUpload(error);
  }

  /** Resolves when no request is in flight, or after `mostMs`. */
  idle(mostMs: number): Promise<void> {
    return new Promise((resolve) => {
      this.onIdle = resolve;
      if (this.inFlight.size === 0) resolve();
      else setTimeout(resolve, mostMs);
    });
  }
}
