// Refusals of what Node's HTTP parser will not take, for which there is no reply to send them with.
import { randomUUID } from "node:crypto";
import { maxHeaderSize, STATUS_CODES } from "node:http";
import type { Socket } from "node:net";
import type { ConnectionError } from "fastify";
import { type PricingError, refusal } from "../schema/problem.js";
import { LINGER_MS, tooSlow } from "./open-request.js";
import { malformed, PROBLEM_TYPE } from "./problems.js";
import type { Traffic } from "./traffic.js";

function refusalFor(code: string, receiveMs: number): PricingError {
  if (code === "ERR_HTTP_REQUEST_TIMEOUT") return tooSlow(receiveMs);
  if (code !== "HPE_HEADER_OVERFLOW") return malformed();
  const detail = `The URL and headers are over ${maxHeaderSize} bytes: send fewer or shorter ones.`;
  return refusal("headers-too-large", "", detail);
}

export function refuseConnection({ code }: ConnectionError, socket: Socket, traffic: Traffic): void {
  // The parser fails again on each later packet of a connection that has been refused.
  if (socket.writableEnded) return;
  const open = traffic.requestOn(socket);
  const hasHungUp = code === "ECONNRESET" || !socket.writable;
  if (hasHungUp || open?.outcome) {
    socket.destroy();
    return;
  }
  const { problem } = refusalFor(code, traffic.settings.RECEIVE_TIMEOUT_MS);
  const outcome = { status: problem.status, code: problem.code };
  const requestId = randomUUID();
  if (!open) traffic.record({ requestId, route: "unknown", ip: socket.remoteAddress }, 0, problem.status, outcome);
  else if (code !== "HPE_INVALID_EOF_STATE") open.outcome = outcome;
  const body = JSON.stringify(problem);
  const head = [
    `HTTP/1.1 ${problem.status} ${STATUS_CODES[problem.status]}`,
    `content-type: ${PROBLEM_TYPE}`,
    `content-length: ${Buffer.byteLength(body)}`,
    ...(open ? [] : [`x-request-id: ${requestId}`]),
    "connection: close",
  ];
  socket.end(`${head.join("\r\n")}\r\n\r\n${body}`);
  setTimeout(() => socket.destroy(), LINGER_MS).unref();
}
