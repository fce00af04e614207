// A shutdown in which every request that a caller has sent is answered, and no connection is reset.
import type { Server as HttpServer } from "node:http";
import { Server } from "node:net";
import { setImmediate as nextTurn, setTimeout as sleep } from "node:timers/promises";
import { refusal } from "../schema/problem.js";
import type { Pool } from "../workers/pool.js";
import { SWEEP_MS, type Traffic } from "./traffic.js";

/** A kept-alive connection that has been idle this long is closed. A busier one is told to close with its next answer. */
const IDLE_MS = 500;
/** How long the last answers have to leave. */
const LAST_ANSWERS_MS = 3000;
const POLL_MS = 20;

/** It asks just after the event loop has read what has arrived. */
async function until(isDone: () => boolean, mostMs: number): Promise<void> {
  const end = performance.now() + mostMs;
  do await sleep(POLL_MS).then(() => nextTurn());
  while (!isDone() && performance.now() < end);
}

/** Closing the port resets callers that are just then connecting, so it waits until none is. Their answers wait too. */
async function closePort(server: HttpServer, onEmpty: () => void): Promise<void> {
  let connectedAt = performance.now();
  server.on("connection", () => {
    connectedAt = performance.now();
  });
  await until(() => performance.now() - connectedAt > POLL_MS, IDLE_MS);
  // The HTTP server's own close would cut idle connections, and a large answer that is written but not yet sent.
  Server.prototype.close.call(server, onEmpty);
}

/** Fails /readyz, stops accepting, answers or refuses the requests in flight, and ends the workers. */
export async function drain(server: HttpServer, traffic: Traffic, pool: Pool): Promise<void> {
  traffic.draining = true;
  await sleep(traffic.settings.SHUTDOWN_DELAY_MS);
  let isEmpty = false;
  traffic.heldBack = closePort(server, () => {
    isEmpty = true;
  });
  await traffic.heldBack;
  let busyAt = performance.now();
  await until(() => {
    if (traffic.size > 0) busyAt = performance.now();
    return (isEmpty && traffic.size === 0) || performance.now() - busyAt > IDLE_MS;
  }, traffic.settings.DEADLINE_MS);

  // What is left came late, on a kept-alive connection, or has stalled.
  const closing = refusal("overloaded", "", "This replica is shutting down: send the request again.");
  pool.refuseAll(closing);
  traffic.stopUploads(closing);
  await until(() => traffic.size === 0, LAST_ANSWERS_MS);
  server.closeAllConnections();
  await until(() => traffic.size === 0, 2 * SWEEP_MS);
  await pool.close();
}
