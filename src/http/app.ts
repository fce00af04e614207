import { Server } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import Fastify, { type FastifyInstance } from "fastify";
import type { Logger } from "pino";
import { refusal } from "../schema/problem.js";
import { MemoryBudget } from "../workers/memory.js";
import { Pool } from "../workers/pool.js";
import { refuseConnection } from "./connection-errors.js";
import { createMetrics } from "./metrics.js";
import { LINGER_MS } from "./open-request.js";
import { describeFailure, notFound, sendProblem } from "./problems.js";
import { docsRoutes } from "./routes/docs.js";
import { pricingRoutes } from "./routes/pricing.js";
import type { Settings } from "./settings.js";
import { requestId, SWEEP_MS, Traffic } from "./traffic.js";

export interface Service {
  app: FastifyInstance;
  /** Fails /readyz, stops accepting, answers or refuses the requests in flight, and ends the workers. */
  drain(): Promise<void>;
}

/** How long a drain gives its last answers to leave. */
const LAST_ANSWERS_MS = 3000;

/** A gateway may strip its prefix or pass it on. */
function withoutPrefix(url: string, basePath: string): string {
  const rest = url.slice(basePath.length);
  if (!url.startsWith(basePath) || !/^($|[/?])/.test(rest)) return url;
  return rest.startsWith("/") ? rest : `/${rest}`;
}

export async function buildService(settings: Settings, logger: Logger, droppedLines: () => number): Promise<Service> {
  const { basePath, timeouts } = settings;
  const pool = new Pool(settings.pool, settings.limits, (error) =>
    logger.error({ failure: describeFailure(error) }, "worker failed"),
  );
  const memory = new MemoryBudget(settings.pool.maxQueueBytes);
  const metrics = createMetrics(pool, memory, droppedLines);
  const traffic = new Traffic(logger, metrics, memory, timeouts);
  // Node times the headers, and an open request times its body. Node's limit on the whole is for a body that no route reads.
  const requestTimeout = timeouts.receiveMs + 2 * LINGER_MS;
  const app = Fastify({
    keepAliveTimeout: settings.keepAliveMs,
    requestTimeout,
    http: { requestTimeout, headersTimeout: timeouts.receiveMs, connectionsCheckingInterval: SWEEP_MS },
    clientErrorHandler: (error, socket) => refuseConnection(error, socket, traffic),
    trustProxy: settings.trustProxy,
    genReqId: requestId,
    rewriteUrl: basePath ? ({ url = "/" }) => withoutPrefix(url, basePath) : undefined,
    frameworkErrors(error, request, reply) {
      traffic.begin(request, reply);
      sendProblem(error, request, reply);
    },
  });
  app.decorateRequest("open");
  app.addHook("onRequest", (request, reply, done) => {
    traffic.begin(request, reply);
    done();
  });
  app.removeAllContentTypeParsers();
  app.setErrorHandler(sendProblem);
  app.setNotFoundHandler(notFound);

  app.get("/healthz", () => ({ status: "ok" }));
  app.get("/readyz", (_request, reply) =>
    reply.code(traffic.draining ? 503 : 200).send({ status: traffic.draining ? "draining" : "ready" }),
  );
  app.get("/metrics", async (_request, reply) =>
    reply.type(metrics.registry.contentType).send(await metrics.registry.metrics()),
  );
  await app.register(async (scope) => pricingRoutes(scope, pool, settings));
  await app.register((scope) => docsRoutes(scope, basePath));

  const drain = async (): Promise<void> => {
    traffic.draining = true;
    await sleep(settings.shutdownDelayMs);
    // The HTTP server's own close would also cut a large answer that is written but not yet sent.
    Server.prototype.close.call(app.server);
    await traffic.idle(settings.pool.deadlineMs);
    // What is left came late, on a kept-alive connection, or has stalled.
    const closing = refusal("overloaded", "", "This replica is shutting down: send the request again.");
    pool.refuseAll(closing);
    traffic.stopUploads(closing);
    await traffic.idle(LAST_ANSWERS_MS);
    app.server.closeAllConnections();
    await traffic.idle(2 * SWEEP_MS);
    await pool.close();
  };
  return { app, drain };
}
