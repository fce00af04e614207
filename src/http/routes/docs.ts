import swagger from "@fastify/swagger";
import swaggerUi from "@fastify/swagger-ui";
import type { FastifyInstance } from "fastify";
import { packFile } from "../answer.js";
import { readPackaged } from "../package.js";
import { explorerRoutes } from "./explorer.js";

/** A taller editor, and a shorter curl command, so that the answer is in sight after Execute. */
const STYLE = `.swagger-ui textarea.body-param__text { min-height: 440px; font-size: 13px }
.swagger-ui .curl-command pre.curl { max-height: 6em; min-height: 0; overflow: auto }
@media (max-width: 640px) {
  .swagger-ui .wrapper, .swagger-ui .responses-inner, .swagger-ui .opblock-description-wrapper { padding: 0 8px }
  .swagger-ui .info .title { font-size: 24px }
  .swagger-ui .responses-table { table-layout: fixed }
  .swagger-ui .response-col_status { width: 3em }
  .swagger-ui .response-col_links, .swagger-ui .opblock-summary .view-line-link { display: none }
  .swagger-ui select { max-width: 100% }
  .swagger-ui .response-controls, .swagger-ui .opblock-section-header { flex-wrap: wrap }
}`;

/** Swagger UI's page has none, so a phone would show it at a desktop's width. */
const VIEWPORT = '<meta name="viewport" content="width=device-width, initial-scale=1">';

export async function docsRoutes(app: FastifyInstance, basePath: string): Promise<void> {
  const written = readPackaged<{ externalDocs: object }>("openapi/openapi.json");
  const externalDocs = { ...written.externalDocs, url: `${basePath}/explore` };
  const document = { ...written, servers: [{ url: basePath || "/" }], externalDocs };
  app.addHook("onSend", async ({ routeOptions }, _reply, page) =>
    routeOptions.url === "/docs" && typeof page === "string" ? page.replace("<title>", `${VIEWPORT}<title>`) : page,
  );
  app.addHook("onSend", packFile);
  explorerRoutes(app);
  app.get("/", (_request, reply) => reply.redirect(`${basePath}/explore`));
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
