// The requests in flight, and each one's id, log line and metrics.
import { randomUUID } from "node:crypto";
import type { IncomingMessage } from "node:http";
import type { Socket } from "node:net";
import type { FastifyReply, FastifyRequest } from "fastify";
import type { Logger } from "pino";
import { ENGINE_NAMES } from "../schema/method.js";
import type { PricingError } from "../schema/problem.js";
import { Claim, type MemoryBudget } from "../workers/memory.js";
import type { Counts } from "../workers/tasks.js";
import { IndexedSet } from "./indexed-set.js";
import type { Metrics } from "./metrics.js";
import { OpenRequest, type Outcome } from "./open-request.js";
import type { Settings } from "./settings.js";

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
  const used = ENGINE_NAMES.filter((name) => counts?.[name]);
  return used.length > 1 ? "both" : used[0];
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
  /** Late in a drain, what new requests wait for. */
  heldBack: Promise<void> | undefined;
  private readonly inFlight = new IndexedSet<OpenRequest>();

  constructor(
    private readonly logger: Logger,
    private readonly metrics: Metrics,
    private readonly memory: MemoryBudget,
    readonly settings: Settings,
  ) {
    setInterval(() => {
      const now = performance.now();
      for (const open of this.inFlight.all()) open.check(now, settings);
    }, SWEEP_MS).unref();
  }

  get size(): number {
    return this.inFlight.size;
  }

  begin(request: FastifyRequest, reply: FastifyReply): void {
    const open = new OpenRequest(request.raw, reply.raw, new Claim(this.memory));
    request.open = open;
    // A socket forgets its address once it is closed.
    const { id: requestId, method, ip } = request;
    this.inFlight.add(open);
    reply.header("x-request-id", requestId);
    if (this.draining) reply.header("connection", "close");
    reply.raw.on("close", () => {
      if (!this.inFlight.delete(open)) return;
      const { outcome, start, claim } = open;
      claim.release();
      const status = outcome?.status ?? (reply.raw.writableEnded ? reply.raw.statusCode : HUNG_UP);
      const route = request.routeOptions.url ?? "unknown";
      this.record({ requestId, method, route, ip }, performance.now() - start, status, outcome);
    });
  }

  record({ requestId, method, route, ip }: Visit, milliseconds: number, status: number, outcome?: Outcome): void {
    const { counts, size, code, failure } = outcome ?? {};
    this.metrics.record(route, status, milliseconds / 1000, counts);
    const durationMs = Math.round(1000 * milliseconds) / 1000;
    const line = { requestId, method, route, status, durationMs, ip, engine: engineOf(counts), size, code, failure };
    this.logger[failure ? "error" : "info"](line, "request");
  }

  requestOn(socket: Socket): OpenRequest | undefined {
    return this.inFlight.all().find(({ request }) => request.socket === socket);
  }

  stopUploads(error: PricingError): void {
    for (const open of this.inFlight.all()) open.stopUpload(error);
  }
}
