// Each request's id, log line and metrics, and the count of requests in flight.
import { randomUUID } from "node:crypto";
import type { IncomingMessage } from "node:http";
import type { FastifyReply, FastifyRequest } from "fastify";
import type { Logger } from "pino";
import type { ProblemCode } from "../schema/problem.js";
import type { Answer, Counts } from "../workers/tasks.js";
import type { Metrics } from "./metrics.js";

/** What a handler leaves for the log. It holds no trade or market data. */
export interface Outcome {
  counts?: Counts;
  size?: Answer["size"];
  code?: ProblemCode;
  failure?: string;
}

declare module "fastify" {
  interface FastifyRequest {
    outcome: Outcome | undefined;
  }
}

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

export class Traffic {
  draining = false;
  private inFlight = 0;
  private onIdle: (() => void) | undefined;

  constructor(
    private readonly logger: Logger,
    private readonly metrics: Metrics,
  ) {}

  begin(request: FastifyRequest, reply: FastifyReply): void {
    const start = performance.now();
    // A socket forgets its address once it is closed.
    const { ip } = request;
    this.inFlight++;
    reply.header("x-request-id", request.id);
    if (this.draining) reply.header("connection", "close");
    reply.raw.on("close", () => {
      const milliseconds = performance.now() - start;
      const status = reply.raw.writableEnded ? reply.raw.statusCode : HUNG_UP;
      const route = request.routeOptions.url ?? "unknown";
      const { outcome } = request;
      this.metrics.record(route, status, milliseconds / 1000, outcome?.counts);
      const line = {
        requestId: request.id,
        method: request.method,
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
      if (--this.inFlight === 0) this.onIdle?.();
    });
  }

  /** Resolves when no request is in flight. */
  idle(): Promise<void> {
    return new Promise((resolve) => {
      this.onIdle = resolve;
      if (this.inFlight === 0) resolve();
    });
  }
}
