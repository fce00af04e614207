import Fastify, { type FastifyInstance } from "fastify";
import type { Logger } from "pino";
import { MemoryBudget } from "../workers/memory.js";
import { Pool } from "../workers/pool.js";
import { refuseConnection } from "./connection-errors.js";
import { drain } from "./drain.js";
import { createMetrics } from "./metrics.js";
import { LINGER_MS } from "./open-request.js";
import { describeFailure, faultInHeaders, notFound, sendProblem } from "./problems.js";
import { docsRoutes } from "./routes/docs.js";
import { pricingRoutes } from "./routes/pricing.js";
import type { Settings } from "./settings.js";
import { requestId, SWEEP_MS, Traffic } from "./traffic.js";

export interface Service {
  app: FastifyInstance;
  drain(): Promise<void>;
}

/** A gateway may strip its prefix or pass it on. */
function withoutPrefix(url: string, basePath: string): string {
  const rest = url.slice(basePath.length);
  if (!url.startsWith(basePath) || !/^($|[/?])/.test(rest)) return url;
  return rest.startsWith("/") ? rest : `/${rest}`;
}

export async function buildService(settings: Settings, logger: Logger, droppedLines: () => number): Promise<Service> {
  const { BASE_PATH: basePath, RECEIVE_TIMEOUT_MS: receiveMs } = settings;
  const pool = new Pool(settings, (error) => logger.error({ failure: describeFailure(error) }, "worker failed"));
  const memory = new MemoryBudget(settings.MAX_QUEUE_BYTES);
  const metrics = createMetrics(pool, memory, droppedLines);
  const traffic = new Traffic(logger, metrics, memory, settings);
  // Node times the headers, and an open request times its body. Node's limit on the whole is for a body that no route reads.
  const requestTimeout = 2 * (receiveMs + LINGER_MS);
  const app = Fastify({
    keepAliveTimeout: settings.KEEP_ALIVE_MS,
    requestTimeout,
    http: {
      requestTimeout,
      headersTimeout: receiveMs,
      connectionsCheckingInterval: SWEEP_MS,
      requireHostHeader: false,
    },
    clientErrorHandler: (error, socket) => refuseConnection(error, socket, traffic),
    trustProxy: settings.TRUST_PROXY,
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
    const fault = faultInHeaders(request.raw);
    if (traffic.heldBack) traffic.heldBack.then(() => done(fault));
    else done(fault);
  });
  // Node's own refusals of a missing Host and an unknown Expect have no body, and are not logged.
  app.server.on("checkExpectation", app.routing);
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

  return { app, drain: () => drain(app.server, traffic, pool) };
}
