import swagger from "@fastify/swagger";
import swaggerUi from "@fastify/swagger-ui";
import type { FastifyInstance } from "fastify";
import { readPackaged } from "../package.js";
import { explorerRoutes } from "./explorer.js";

/** A taller editor, and a shorter curl command, so that the answer is in sight after Execute. */
const STYLE = `.swagger-ui textarea.body-param__text { min-height: 440px; font-size: 13px }
.swagger-ui .curl-command pre.curl { max-height: 6em; min-height: 0; overflow: auto }`;

export async function docsRoutes(app: FastifyInstance, basePath: string): Promise<void> {
  const written = readPackaged<{ externalDocs: object }>("openapi/openapi.json");
  const externalDocs = { ...written.externalDocs, url: `${basePath}/explore` };
  const document = { ...written, servers: [{ url: basePath || "/" }], externalDocs };
  explorerRoutes(app);
  app.get("/", (_request, reply) => reply.redirect(`${basePath}/docs`));
  app.get("/openapi.json", () => document);
  await app.register(swagger, { mode: "static", specification: { document: document as never } });
  await app.register(swaggerUi, {
    routePrefix: "/docs",
    indexPrefix: basePath,
    theme: { title: "asian-basket-pricer", css: [{ filename: "theme.css", content: STYLE }] },
    uiConfig: {
      layout: "BaseLayout",
      tryItOutEnabled: true,
      displayRequestDuration: true,
      defaultModelExpandDepth: 3,
      validatorUrl: null,
    },
  });
}
