import type { FastifyInstance } from "fastify";
import { type Call, dispatchBook, dispatchImplied, dispatchPrice } from "../../workers/dispatch.js";
import type { OnHangUp, Pool } from "../../workers/pool.js";
import type { Answer } from "../../workers/tasks.js";
import { sendAnswer } from "../answer.js";
import { requireBearerKey } from "../auth.js";
import { readBody } from "../body.js";
import type { Settings } from "../settings.js";

type Dispatch = (call: Call) => Answer | Promise<Answer>;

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
export function pricingRoutes(app: FastifyInstance, pool: Pool, { apiKeys, maxBodyBytes }: Settings): void {
  if (apiKeys) app.addHook("onRequest", requireBearerKey(apiKeys));
  // Fastify checks the type, and leaves the body unread.
  for (const type of ["application/json", /^application\/[\w.-]+\+json(;|$)/])
    app.addContentTypeParser(type, (_request, _payload, done) => done(null));

  const post = (path: string, dispatch: Dispatch): void => {
    app.post(path, (request, reply) => {
      const onHangUp: OnHangUp = (listener) => (reply.raw.destroyed ? listener() : reply.raw.on("close", listener));
      readBody(request, maxBodyBytes)
        .then(async (body) => {
          await endOfTurn();
          return dispatch({ body, claim: request.open.claim, onHangUp });
        })
        .then((answer) => sendAnswer(request, reply, answer))
        .catch((error) => reply.send(error));
    });
  };
  post("/v1/price", (call) => dispatchPrice(pool, call));
  post("/v1/price/batch", (call) => dispatchBook(pool, "batch", call));
  post("/v1/scenarios", (call) => dispatchBook(pool, "scenarios", call));
  post("/v1/implied", (call) => dispatchImplied(pool, call));
}
