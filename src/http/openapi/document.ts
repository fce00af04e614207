// The OpenAPI document. `npm run openapi` writes it to the file that the service serves, as making it prices every example.
import { codesWithStatus, type ProblemCode, refusal } from "../../schema/problem.js";
import { problemSchema } from "../../schema/problem-schema.js";
import { VERSION } from "../package.js";
import { OPERATIONS, type Operation, SHEETS } from "./operations.js";
import { type Samples, sampleCsv, sampleRequests, sampleResponses, TABLES } from "./samples.js";
import { componentSchemas, reference } from "./schemas.js";

const DESCRIPTION = `Prices Asian, basket, spread and Asian basket spread options under Black-Scholes, with term structures.

One trade shape covers them all. It pays \`quantity × max(±(Σ weight × average − strike), 0)\`.
Swaps, collars and three-ways go to \`/v1/deals\` as they are booked, and \`/v1/sheets\` reads them from a spreadsheet.

- Rates, yields and volatilities are decimals per year: \`0.3\` is 30%.
- A date is \`YYYY-MM-DD\`, or a number of years from valuation.
- Every price has an \`errorEstimate\`. If that is over the \`tolerance\` (by default 1 bp of \`notional\`), \`warnings\` says so.
- Greeks are plain derivatives: per 1.00 of the input, and theta per year.
- Later releases may add fields and codes to a response. A request with an unknown field is refused.
- The sample answers under **Responses** are the service's own, rounded to six digits.`;

/** Shown for a status that none of a route's samples has. */
const PROBLEM_EXAMPLES: Record<number, [ProblemCode, string, string]> = {
  401: ["unauthorized", "", "Send a valid key in the header Authorization: Bearer <key>."],
  408: ["request-timeout", "", "The request did not arrive in 60000 ms: send it faster, or compress it."],
  413: ["limit-exceeded", "/trades", "The book has 12000 trades, over the limit of 10000: split it."],
  415: ["unsupported-media-type", "", "Send Content-Type: application/json."],
  431: ["headers-too-large", "", "The URL and headers are over 16384 bytes: send fewer or shorter ones."],
  500: ["internal-error", "", "The service failed. Its log has the cause."],
  502: ["bad-gateway", "", "No replica answered: try again shortly."],
  503: ["overloaded", "", "The queue is full: try again shortly."],
  504: ["gateway-timeout", "", "No replica answered in time: try again shortly."],
};

const TEXT = { type: "string" };

const METRICS_EXCERPT = `# HELP pricer_prices_total Prices in answered requests, by engine.
# TYPE pricer_prices_total counter
pricer_prices_total{engine="expansion"} 0
pricer_prices_total{engine="integration"} 0
pricer_prices_total{engine="copula"} 0
`;

function problem(status: number, examples: Samples | undefined): object {
  const description = codesWithStatus(status)
    .map((code) => `\`${code}\``)
    .join(", ");
  const seconds = { type: "integer", format: "int32", minimum: 1, maximum: 60 };
  const retry = { "Retry-After": { description: "With `overloaded`: seconds to wait.", schema: seconds } };
  return {
    description,
    ...(status === 503 && { headers: retry }),
    content: {
      "application/problem+json": {
        schema: reference(problemSchema),
        ...(examples ? { examples } : { example: refusal(...PROBLEM_EXAMPLES[status]).problem }),
      },
    },
  };
}

/** `samples` are priced for the sample answers. `content` describes the body, and `more` an answer that is not JSON. */
function postPath(
  route: Omit<Operation, "request" | "examples">,
  samples: Samples,
  content: object,
  more?: object,
): object {
  const { operationId, summary, description, response } = route;
  const { 200: answers, ...refusals } = sampleResponses(operationId, samples);
  const statuses = Object.keys({ ...PROBLEM_EXAMPLES, ...refusals }).map(Number);
  return {
    post: {
      tags: ["Pricing"],
      operationId,
      summary,
      description,
      security: [{ bearerKey: [] }, {}],
      requestBody: { description: "As it is, or with `Content-Encoding: gzip`.", required: true, content },
      responses: {
        200: {
          description: response.description,
          content: { "application/json": { schema: reference(response), examples: answers }, ...more },
        },
        ...Object.fromEntries(statuses.map((status) => [status, problem(status, refusals[status])])),
      },
    },
  };
}

function jsonPath(operation: Operation): object {
  const samples = sampleRequests(operation.examples);
  const examples = Object.fromEntries(Object.keys(operation.examples).map((name) => [name, samples[name]]));
  const content = { "application/json": { schema: reference(operation.request), examples } };
  const csv = operation.path === "/v1/deals" ? { "text/csv": { schema: TEXT, example: sampleCsv() } } : undefined;
  return postPath(operation, samples, content, csv);
}

function statusResponse(description: string, status: string): object {
  const schema = { type: "object", properties: { status: { const: status, description } }, required: ["status"] };
  return { description, content: { "application/json": { schema, example: { status } } } };
}

function operationsPath(operationId: string, summary: string, responses: object): object {
  return { get: { tags: ["Operations"], operationId, summary, security: [], responses } };
}

export function openApiDocument(): object {
  return {
    openapi: "3.1.0",
    info: { title: "asian-basket-pricer", version: VERSION, description: DESCRIPTION },
    externalDocs: { description: "Explore a trade: its price, risk and hedge in plots", url: "/explore" },
    servers: [{ url: "/" }],
    tags: [
      { name: "Pricing", description: "Prices, risk and implied values." },
      { name: "Operations", description: "Health and metrics. They need no key." },
    ],
    paths: {
      ...Object.fromEntries(OPERATIONS.map((operation) => [operation.path, jsonPath(operation)])),
      [SHEETS.path]: postPath(SHEETS, TABLES, {
        "text/csv": { schema: TEXT, examples: TABLES },
        "text/tab-separated-values": { schema: TEXT },
      }),
      "/healthz": operationsPath("health", "Whether the process is alive", {
        200: statusResponse("It is alive.", "ok"),
      }),
      "/readyz": operationsPath("readiness", "Whether to send it traffic", {
        200: statusResponse("It is ready.", "ready"),
        503: statusResponse("It is shutting down.", "draining"),
      }),
      "/metrics": operationsPath("metrics", "Prometheus metrics", {
        200: {
          description: "Metrics in Prometheus's text format. The sample is an excerpt.",
          content: { "text/plain": { schema: TEXT, example: METRICS_EXCERPT } },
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
      schemas: componentSchemas(
        OPERATIONS.map(({ request }) => request),
        [problemSchema, SHEETS.response, ...OPERATIONS.map(({ response }) => response)],
      ),
    },
  };
}
