import type { FastifyInstance, FastifyReply, FastifyRequest } from "fastify";
import type { Body } from "../schema/json.js";
import { refusal, show } from "../schema/problem.js";
import { dispatchBook, dispatchImplied, dispatchPrice } from "../workers/dispatch.js";
import type { OnHangUp, Pool } from "../workers/pool.js";
import type { Answer } from "../workers/tasks.js";
import { requireBearerKey } from "./auth.js";

type Dispatch = (body: Body, onHangUp: OnHangUp) => Answer | Promise<Answer>;

function bodyOf({ body, headers }: FastifyRequest): Body {
  const encoding = headers["content-encoding"];
  if (encoding && encoding.toLowerCase() !== "identity")
    throw refusal(
      "unsupported-media-type",
      "",
      `The content encoding ${show(encoding)} is not supported: send the body uncompressed.`,
    );
  if (!Buffer.isBuffer(body) || body.length === 0)
    throw refusal("invalid-request", "", "The body is empty: send the request as JSON.");
  return { bytes: body, charset: /;\s*charset="?([^";\s]+)/i.exec(headers["content-type"] ?? "")?.[1] };
}

function send(request: FastifyRequest, reply: FastifyReply, { json, counts, size }: Answer): void {
  request.outcome = { counts, size };
  reply.header("content-type", "application/json; charset=utf-8").send(json);
}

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

/** Bodies stay bytes here, so that a large one is parsed on a worker. Register it in a scope of its own. */
export function pricingRoutes(app: FastifyInstance, pool: Pool, apiKeys: string[] | undefined): void {
  if (apiKeys) app.addHook("onRequest", requireBearerKey(apiKeys));
  for (const type of ["application/json", /^application\/[\w.-]+\+json(;|$)/])
    app.addContentTypeParser(type, { parseAs: "buffer" }, (_request, body, done) => done(null, body));

  const post = (path: string, dispatch: Dispatch): void => {
    app.post(path, (request, reply) => {
      const onHangUp: OnHangUp = (listener) => (reply.raw.destroyed ? listener() : reply.raw.on("close", listener));
      endOfTurn()
        .then(() => dispatch(bodyOf(request), onHangUp))
        .then((answer) => send(request, reply, answer))
        .catch((error) => reply.send(error));
    });
  };
  post("/v1/price", (body, onHangUp) => dispatchPrice(pool, body, onHangUp));
  post("/v1/price/batch", (body, onHangUp) => dispatchBook(pool, "batch", body, onHangUp));
  post("/v1/scenarios", (body, onHangUp) => dispatchBook(pool, "scenarios", body, onHangUp));
  post("/v1/implied", (body, onHangUp) => dispatchImplied(pool, body, onHangUp));
}
