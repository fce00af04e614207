import type { FastifyInstance, FastifyReply } from "fastify";
import type { Limits } from "../../pricer/cost.js";
import { type Body, decodeBody, parseJson } from "../../schema/json.js";
import { admitPrice, priceWithoutIntegrating } from "../../service/price.js";
import { sheetOptionsOf } from "../../sheets/query.js";
import { SMALL_BYTES } from "../../workers/memory.js";
import type { Pool } from "../../workers/pool.js";
import { type Answer, countPrice, emptyCounts, type Kind, type Options } from "../../workers/tasks.js";
import { sendAnswer } from "../answer.js";
import { requireBearerKey } from "../auth.js";
import { readBody } from "../body.js";
import { headersOf, outputOf } from "../formats.js";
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

/** A route's kind of work, and what it reads from the query and the headers. */
type Route = [kind: Kind, optionsOf?: (reply: FastifyReply) => Options];

const JSON_ROUTES: Record<string, Route> = {
  "/v1/price": ["price"],
  "/v1/deals": ["deals", (reply) => ({ output: outputOf(reply) })],
  "/v1/deals/export": ["deals", (reply) => ({ output: outputOf(reply, "deals") })],
  "/v1/price/batch": ["batch"],
  "/v1/scenarios": ["scenarios"],
  "/v1/implied": ["implied"],
};
const TABLE_ROUTES: Record<string, Route> = {
  "/v1/sheets": ["sheet", ({ request }) => ({ reading: sheetOptionsOf(request.query) })],
};

/** Bodies stay bytes here, so that a large one is parsed on a worker. Register it in a scope of its own. */
export function pricingRoutes(app: FastifyInstance, pool: Pool, { API_KEYS, MAX_BODY_BYTES, limits }: Settings): void {
  if (API_KEYS) app.addHook("onRequest", requireBearerKey(API_KEYS));
  const serve = async ([kind, optionsOf]: Route, reply: FastifyReply): Promise<void> => {
    const options = optionsOf?.(reply);
    const body = await readBody(reply, MAX_BODY_BYTES);
    await endOfTurn();
    const inline = kind === "price" && priceInline(body, limits);
    // An inline answer is awaited too, so that the turn's other quotes are priced before any is sent.
    const answer = await (inline || pool.submit({ kind, body, options, claim: reply.request.open.claim }, reply.raw));
    const { integration, copula } = answer.counts;
    if (kind === "deals") reply.header(PRICED_BY, pricedBy(integration + copula > 0 ? limits : undefined));
    sendAnswer(reply, headersOf(options?.output), answer);
  };
  const register = (types: (string | RegExp)[], routes: Record<string, Route>): unknown =>
    app.register(async (scope) => {
      // Fastify checks the type, and leaves the body unread.
      for (const type of types) scope.addContentTypeParser(type, (_request, _payload, done) => done(null));
      for (const [path, route] of Object.entries(routes))
        scope.post(path, (_request, reply) => {
          serve(route, reply).catch((error) => reply.send(error));
        });
    });
  register(["application/json", /^application\/[\w.-]+\+json(;|$)/], JSON_ROUTES);
  register(TABLE_TYPES, TABLE_ROUTES);
}
