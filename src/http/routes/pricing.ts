import type { FastifyInstance, FastifyReply } from "fastify";
import type { Limits } from "../../pricer/cost.js";
import { type Body, decodeBody, parseJson } from "../../schema/json.js";
import { admitPrice, priceWithoutIntegrating } from "../../service/price.js";
import { SMALL_BYTES } from "../../workers/memory.js";
import type { Pool } from "../../workers/pool.js";
import { type Answer, countPrice, emptyCounts, type Kind } from "../../workers/tasks.js";
import { sendAnswer, weightOf } from "../answer.js";
import { requireBearerKey } from "../auth.js";
import { readBody } from "../body.js";
import { PRICED_BY, pricedBy } from "../priced-by.js";
import { TABLE_TYPES } from "../problems.js";
import type { Settings } from "../settings.js";

/** A price runs on the event loop if its body is small, and its work is done in a millisecond or two. */
const INLINE_WORK = 2e6;

let turnEnding: Promise<void> | undefined;

/**
 * Resolves once the event loop has read all that has arrived. Requests that wait for it are priced one after another and
 * then answered one after another, which keeps each step's code in the processor's cache.
 */
function endOfTurn(): Promise<void> {
  turnEnding ??= new Promise((resolve) =>
    setImmediate(() => {
      turnEnding = undefined;
      resolve();
    }),
  );
  return turnEnding;
}

function priceInline(body: Body, limits: Limits): Answer | undefined {
  if (body.bytes.length > SMALL_BYTES) return undefined;
  const admitted = admitPrice(parseJson(decodeBody(body)), limits);
  const { request, size } = admitted;
  const response =
    size.work <= INLINE_WORK && request.method?.name !== "integration" && priceWithoutIntegrating(admitted);
  if (!response) return undefined;
  const content = JSON.stringify(response);
  // A character takes up to three bytes. The pool counts them, for an answer that may be over the limit.
  if (3 * content.length > limits.maxResponseBytes) return undefined;
  const counts = emptyCounts();
  countPrice(counts, response.method, request.method);
  const { assets, observations } = size;
  return { content, counts, size: { trades: 1, assets, observations } };
}

/** JSON, unless the caller rates CSV higher, or names only CSV. */
function dealsKind(reply: FastifyReply): Kind {
  const { accept } = reply.header("vary", "accept").request.headers;
  const csv = weightOf(accept, "text/csv", "text/*");
  const isPreferred = csv > weightOf(accept, "application/json") && csv >= weightOf(accept, "application/*", "*/*");
  return isPreferred ? "dealsAsCsv" : "deals";
}

/** Bodies stay bytes here, so that a large one is parsed on a worker. Register it in a scope of its own. */
export function pricingRoutes(app: FastifyInstance, pool: Pool, { API_KEYS, MAX_BODY_BYTES, limits }: Settings): void {
  if (API_KEYS) app.addHook("onRequest", requireBearerKey(API_KEYS));
  const answer = async (kind: Kind, reply: FastifyReply): Promise<void> => {
    const body = await readBody(reply, MAX_BODY_BYTES);
    await endOfTurn();
    const inline = kind === "price" && priceInline(body, limits);
    const call = { kind, body, claim: reply.request.open.claim };
    const type = kind === "dealsAsCsv" ? "text/csv; charset=utf-8" : "application/json; charset=utf-8";
    // An inline answer is awaited too, so that the turn's other quotes are priced before any is sent.
    const answered = await (inline || pool.submit(call, reply.raw));
    const { integration, copula } = answered.counts;
    if (kind === "deals") reply.header(PRICED_BY, pricedBy(integration + copula > 0 ? limits : undefined));
    sendAnswer(reply, type, answered);
  };
  const serve = (types: (string | RegExp)[], kinds: Record<string, Kind>): unknown =>
    app.register(async (scope) => {
      // Fastify checks the type, and leaves the body unread.
      for (const type of types) scope.addContentTypeParser(type, (_request, _payload, done) => done(null));
      for (const [path, kind] of Object.entries(kinds))
        scope.post(path, (_request, reply) => {
          answer(kind === "deals" ? dealsKind(reply) : kind, reply).catch((error) => reply.send(error));
        });
    });
  serve(["application/json", /^application\/[\w.-]+\+json(;|$)/], {
    "/v1/price": "price",
    "/v1/deals": "deals",
    "/v1/price/batch": "batch",
    "/v1/scenarios": "scenarios",
    "/v1/implied": "implied",
  });
  serve(TABLE_TYPES, { "/v1/sheets": "sheet" });
}
