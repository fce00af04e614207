import type { IncomingMessage } from "node:http";
import { PassThrough, type Readable } from "node:stream";
import type { FastifyError, FastifyReply, FastifyRequest } from "fastify";
import { PricingError, refusal, show } from "../schema/problem.js";
import { WORKBOOK_TYPE } from "../schema/sheet.js";

export const PROBLEM_TYPE = "application/problem+json; charset=utf-8";
export const TABLE_TYPES = ["text/csv", "text/tab-separated-values", WORKBOOK_TYPE];

/** An error's kind and place. Its message is left out, as it may quote a trade. */
export function describeFailure(error: Error): string {
  const frames = error.stack?.split("\n").filter((line) => line.startsWith("    at ")) ?? [];
  return [(error as FastifyError).code ?? error.name, ...frames].join("\n");
}

export function malformed(): PricingError {
  return refusal("invalid-request", "", "The HTTP request is malformed: check its URL, headers and length.");
}

export function faultInHeaders({ headers: { host, expect }, httpVersion }: IncomingMessage): PricingError | undefined {
  if (httpVersion !== "1.1") return undefined;
  if (host === undefined) return refusal("invalid-request", "", "The Host header is missing: add it.");
  if (expect === undefined || /\b100-continue\b/i.test(expect)) return undefined;
  const error = refusal("invalid-request", "", `Expect is ${show(expect)}: send 100-continue, or leave it out.`);
  return Object.assign(error, { status: 417 });
}

function wrongType({ headers, routeOptions }: FastifyRequest): PricingError {
  const type = headers["content-type"] ?? "";
  const isTable = TABLE_TYPES.some((table) => type.toLowerCase().startsWith(table));
  const mend =
    routeOptions.url === "/v1/sheets"
      ? `save the sheet as CSV or .xlsx, and send Content-Type: ${TABLE_TYPES.join(" or ")}`
      : `${isTable ? "POST a table to /v1/sheets, which turns it into JSON, and here " : ""}send Content-Type: application/json`;
  return refusal("unsupported-media-type", "", `The content type is ${show(type)}: ${mend}.`);
}

function asRefusal(error: FastifyError, request: FastifyRequest): PricingError | undefined {
  if (error instanceof PricingError) return error;
  if (error.statusCode === 415) return wrongType(request);
  return error === request.raw.errored || (error.statusCode && error.statusCode < 500) ? malformed() : undefined;
}

function isStillSending({ complete, destroyed, headers }: IncomingMessage): boolean {
  return !complete && !destroyed && (Number(headers["content-length"]) > 0 || "transfer-encoding" in headers);
}

/**
 * A response that is sent whole at once, but ends only when the rest of the request has been thrown away. Ending it may
 * close the connection, and a caller that sends all before it reads would then get a reset and not the refusal.
 */
function untilReceived(request: IncomingMessage, text: string): Readable {
  const response = new PassThrough();
  response.write(text);
  request.on("end", () => response.end()).resume();
  return response;
}

/** RFC 6750 names an error only if a token was offered. */
function challenge({ headers }: FastifyRequest): string {
  const wasOffered = /^bearer +\S/i.test(headers.authorization ?? "");
  return `Bearer realm="asian-basket-pricer"${wasOffered ? ', error="invalid_token"' : ""}`;
}

export function sendProblem(error: Error, request: FastifyRequest, reply: FastifyReply): void {
  const known = asRefusal(error as FastifyError, request);
  const { problem } =
    known ??
    refusal("internal-error", "", `The service failed. Its log has the cause, under request id ${request.id}.`);
  const { status, code } = problem;
  const { raw, open } = request;
  if (!raw.socket.destroyed) open.outcome = { status, code, failure: known ? undefined : describeFailure(error) };
  // The rest of an upload is thrown away as it comes.
  open.claim.release();
  if (code === "overloaded") reply.header("retry-after", "1");
  if (code === "unauthorized") reply.header("www-authenticate", challenge(request));
  const text = JSON.stringify(problem);
  reply.code(status).type(PROBLEM_TYPE);
  if (isStillSending(raw)) reply.header("content-length", Buffer.byteLength(text)).send(untilReceived(raw, text));
  else reply.send(text);
}

export function notFound({ method }: FastifyRequest): never {
  throw refusal("not-found", "", `There is no ${method} route at this path: see /docs. Pricing routes take POST.`);
}
