import { z } from "zod";
import { codesWithStatus, problemSchema } from "../schema/problem.js";
import { OPERATIONS, type Operation } from "./operations.js";
import { readPackaged, VERSION } from "./package.js";

const DESCRIPTION = `Prices Asian, basket, spread and Asian basket spread options under Black-Scholes, with term structures.

One trade shape covers them all. It pays \`quantity × max(±(Σ weight × average − strike), 0)\`.

- Rates, yields and volatilities are decimals per year: \`0.3\` is 30%.
- A date is \`YYYY-MM-DD\`, or a number of years from valuation.
- Every price has an \`errorEstimate\`. If that is over the \`tolerance\` (by default 1 bp of \`notional\`), \`warnings\` says so.
- Greeks are plain derivatives: per 1.00 of the input, and theta per year.`;

function reference(schema: z.ZodType): { $ref: string } {
  return { $ref: `#/components/schemas/${schema.meta()?.id}` };
}

function problem(status: number): object {
  const description = codesWithStatus(status)
    .map((code) => `\`${code}\``)
    .join(", ");
  const retry = { "Retry-After": { description: "With `overloaded`: seconds to wait.", schema: { type: "integer" } } };
  return {
    description,
    ...(status === 503 && { headers: retry }),
    content: { "application/problem+json": { schema: reference(problemSchema) } },
  };
}

function pricingPath({ operationId, summary, description, request, response, examples }: Operation): object {
  const named = Object.entries(examples).map(([name, title]) => [
    name,
    { summary: title, value: readPackaged(`examples/${name}.json`) },
  ]);
  return {
    post: {
      tags: ["Pricing"],
      operationId,
      summary,
      description,
      security: [{ bearerKey: [] }, {}],
      requestBody: {
        required: true,
        content: { "application/json": { schema: reference(request), examples: Object.fromEntries(named) } },
      },
      responses: {
        200: { description: response.description, content: { "application/json": { schema: reference(response) } } },
        ...Object.fromEntries([400, 401, 413, 415, 422, 500, 503].map((status) => [status, problem(status)])),
      },
    },
  };
}

function statusResponse(description: string, status: string): object {
  const schema = { type: "object", properties: { status: { const: status, description } }, required: ["status"] };
  return { description, content: { "application/json": { schema } } };
}

function operationsPath(operationId: string, summary: string, responses: object): object {
  return { get: { tags: ["Operations"], operationId, summary, responses } };
}

function componentSchemas(): Record<string, object> {
  const { schemas } = z.toJSONSchema(z.globalRegistry, {
    uri: (id) => `#/components/schemas/${id}`,
    override: ({ jsonSchema }) => {
      // The format says it, and a reader is spared the pattern.
      if (jsonSchema.format === "date") delete jsonSchema.pattern;
    },
  });
  return Object.fromEntries(
    Object.keys(schemas)
      .sort()
      .map((name) => {
        const { $schema, $id, id, ...schema } = schemas[name];
        return [name, { title: name, ...schema }];
      }),
  );
}

export function openApiDocument(basePath = ""): object {
  return {
    openapi: "3.1.0",
    info: { title: "asian-basket-pricer", version: VERSION, description: DESCRIPTION },
    servers: [{ url: basePath || "/" }],
    tags: [{ name: "Pricing" }, { name: "Operations" }],
    paths: {
      ...Object.fromEntries(OPERATIONS.map((operation) => [operation.path, pricingPath(operation)])),
      "/healthz": operationsPath("health", "Whether the process is alive", {
        200: statusResponse("It is alive.", "ok"),
      }),
      "/readyz": operationsPath("readiness", "Whether to send it traffic", {
        200: statusResponse("It is ready.", "ready"),
        503: statusResponse("It is shutting down.", "draining"),
      }),
      "/metrics": operationsPath("metrics", "Prometheus metrics", {
        200: {
          description: "Metrics in Prometheus's text format.",
          content: { "text/plain": { schema: { type: "string" } } },
        },
      }),
    },
    components: {
      securitySchemes: {
        bearerKey: {
          type: "http",
          scheme: "bearer",
          description: "Needed only if the service was started with API_KEYS.",
        },
      },
      schemas: componentSchemas(),
    },
  };
}
