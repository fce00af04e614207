import type { FastifyError, FastifyReply, FastifyRequest } from "fastify";
import { PricingError, refusal, show } from "../schema/problem.js";

/** An error's kind and place. Its message is left out, as it may quote a trade. */
export function describeFailure(error: Error): string {
  const frames = error.stack?.split("\n").filter((line) => line.startsWith("    at ")) ?? [];
  return [(error as FastifyError).code ?? error.name, ...frames].join("\n");
}

function asRefusal(error: FastifyError, request: FastifyRequest): PricingError | undefined {
  if (error instanceof PricingError) return error;
  switch (error.statusCode) {
    case 413:
      return refusal(
        "limit-exceeded",
        "",
        `The body is over the limit of ${request.routeOptions.bodyLimit} bytes: split the request.`,
      );
    case 415:
      return refusal(
        "unsupported-media-type",
        "",
        `The content type is ${show(request.headers["content-type"] ?? "")}: send Content-Type: application/json.`,
      );
    default:
      return error.statusCode && error.statusCode < 500
        ? refusal("invalid-request", "", "The HTTP request is malformed: check its URL, headers and length.")
        : undefined;
  }
}

export function sendProblem(error: Error, request: FastifyRequest, reply: FastifyReply): void {
  const known = asRefusal(error as FastifyError, request);
  const { problem } =
    known ??
    refusal("internal-error", "", `The service failed. Its log has the cause, under request id ${request.id}.`);
  request.outcome = { code: problem.code, failure: known ? undefined : describeFailure(error) };
  // Fastify would close the connection at once, and a caller still sending its body would get a reset and not the refusal.
  if (problem.code === "limit-exceeded" && !request.raw.complete) reply.removeHeader("connection");
  if (problem.code === "overloaded") reply.header("retry-after", "1");
  if (problem.code === "unauthorized") reply.header("www-authenticate", "Bearer");
  reply.code(problem.status).type("application/problem+json; charset=utf-8").send(JSON.stringify(problem));
}

export function notFound(request: FastifyRequest, reply: FastifyReply): void {
  sendProblem(
    refusal("not-found", "", `There is no ${request.method} route at this path: see /docs. Pricing routes take POST.`),
    request,
    reply,
  );
}
