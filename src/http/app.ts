import { Server } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import Fastify, { type FastifyInstance } from "fastify";
import type { Logger } from "pino";
import { Pool } from "../workers/pool.js";
import { docsRoutes } from "./docs-routes.js";
import { createMetrics } from "./metrics.js";
import { pricingRoutes } from "./pricing-routes.js";
import { describeFailure, notFound, sendProblem } from "./problems.js";
import type { Settings } from "./settings.js";
import { requestId, Traffic } from "./traffic.js";

export interface Service {
  app: FastifyInstance;
  /** Fails /readyz, stops accepting, lets the requests in flight finish, and ends the workers. */
  drain(): Promise<void>;
}

/** How long a caller may take to send a whole request. */
const RECEIVE_MS = 60_000;

/** A gateway may strip its prefix or pass it on. */
function withoutPrefix(url: string, basePath: string): string {
  const rest = url.slice(basePath.length);
  if (!url.startsWith(basePath) || !/^($|[/?])/.test(rest)) return url;
  return rest.startsWith("/") ? rest : `/${rest}`;
}

export async function buildService(settings: Settings, logger: Logger, droppedLines: () => number): Promise<Service> {
  const { basePath } = settings;
  const pool = new Pool(settings.pool, settings.limits, (error) =>
    logger.error({ failure: describeFailure(error) }, "worker failed"),
  );
  const metrics = createMetrics(pool, droppedLines);
  const traffic = new Traffic(logger, metrics);
  const app = Fastify({
    bodyLimit: settings.maxBodyBytes,
    keepAliveTimeout: settings.keepAliveMs,
    requestTimeout: RECEIVE_MS,
    trustProxy: settings.trustProxy,
    genReqId: requestId,
    rewriteUrl: basePath ? ({ url = "/" }) => withoutPrefix(url, basePath) : undefined,
    frameworkErrors(error, request, reply) {
      traffic.begin(request, reply);
      sendProblem(error, request, reply);
    },
  });
  app.decorateRequest("outcome", undefined);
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
  await app.register(async (scope) => pricingRoutes(scope, pool, settings.apiKeys));
  await app.register((scope) => docsRoutes(scope, basePath));

  const drain = async (): Promise<void> => {
    traffic.draining = true;
    await sleep(settings.shutdownDelayMs);
    // The HTTP server's own close would also cut a large answer that is written but not yet sent.
    Server.prototype.close.call(app.server);
    await traffic.idle();
    app.server.closeAllConnections();
    await pool.close();
  };
  return { app, drain };
}
