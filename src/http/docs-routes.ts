import swagger from "@fastify/swagger";
import swaggerUi from "@fastify/swagger-ui";
import type { FastifyInstance } from "fastify";
import { openApiDocument } from "./openapi.js";

/** Room for a whole example in the editor. */
const STYLE = ".swagger-ui textarea.body-param__text { min-height: 520px; font-size: 13px }";

export async function docsRoutes(app: FastifyInstance, basePath: string): Promise<void> {
  const document = openApiDocument(basePath);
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
