// One request, from its headers until its answer has left, and the time that its caller is allowed.
import type { IncomingMessage, ServerResponse } from "node:http";
import { type PricingError, type ProblemCode, refusal } from "../schema/problem.js";
import type { Claim } from "../workers/memory.js";
import type { Answer, Counts } from "../workers/tasks.js";
import { queuedInKernel } from "./send-queues.js";
import type { Settings } from "./settings.js";

/** What a handler leaves for the log. It holds no trade or market data. */
export interface Outcome {
  /** A refusal's, which stands even if the caller then hangs up. */
  status?: number;
  counts?: Counts;
  size?: Answer["size"];
  code?: ProblemCode;
  failure?: string;
}

declare module "fastify" {
  interface FastifyRequest {
    open: OpenRequest;
  }
}

/** How long a caller that is out of time has to read its refusal, before the connection is closed under it. */
export const LINGER_MS = 1000;

export function tooSlow(receiveMs: number): PricingError {
  return refusal(
    "request-timeout",
    "",
    `The request did not arrive in ${receiveMs} ms: send it faster, or compress it.`,
  );
}

export class OpenRequest {
  readonly start = performance.now();
  /** Its index among the requests in flight. */
  index = -1;
  outcome: Outcome | undefined;
  /** Set while the body is being read: ends that with a refusal. */
  stopReading: ((error: Error) => void) | undefined;
  private closeAt = Infinity;
  private written = -1;
  private queued = 0;
  private movedAt = 0;

  constructor(
    readonly request: IncomingMessage,
    private readonly response: ServerResponse,
    readonly claim: Claim,
  ) {}

  /** Refuses a request that is still arriving, and closes its connection soon after. */
  stopUpload(error: PricingError): void {
    if (this.request.complete || this.closeAt < Infinity) return;
    this.closeAt = performance.now() + LINGER_MS;
    if (!this.response.headersSent) this.response.setHeader("connection", "close");
    this.stopReading?.(error);
  }

  /** Ends an open request whose caller has gone, or has stalled in either direction. */
  check(now: number, { RECEIVE_TIMEOUT_MS: receiveMs, SEND_TIMEOUT_MS: sendMs }: Settings): void {
    const { socket } = this.request;
    // Node tells nothing to a response that was pipelined behind another when the connection went.
    if (socket.destroyed) this.response.emit("close");
    else if (now > this.closeAt) socket.destroy();
    else if (now - this.start > receiveMs && !this.request.complete) this.stopUpload(tooSlow(receiveMs));
    else if (this.stalledFor(now) > sendMs) {
      this.outcome = { status: 408, code: "request-timeout", size: this.outcome?.size };
      // A plain close would leave the unsent bytes with the kernel.
      socket.resetAndDestroy();
    }
  }

  private stalledFor(now: number): number {
    const { socket } = this.request;
    const written = socket.bytesWritten - socket.writableLength;
    const isWaiting = socket.writableLength > 0 && written === this.written;
    const queued = isWaiting ? queuedInKernel(socket, now) : 0;
    if (!isWaiting || queued !== this.queued) this.movedAt = now;
    this.written = written;
    this.queued = queued;
    return now - this.movedAt;
  }
}
