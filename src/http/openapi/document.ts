// The OpenAPI document. `npm run openapi` writes it to the file that the service serves, as making it prices every example.
import { codesWithStatus, type ProblemCode, refusal } from "../../schema/problem.js";
import { problemSchema } from "../../schema/problem-schema.js";
import { sheetOptionsSchema, TABLE_NAMES, WORKBOOK_TYPE } from "../../schema/sheet.js";
import { VERSION } from "../package.js";
import { PRICED_BY } from "../priced-by.js";
import { EXPORT, OPERATIONS, type Operation, type Route, SHEETS } from "./operations.js";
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
const BYTES = { type: "string", format: "binary" };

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

interface Post {
  body: object;
  parameters?: object[];
  answer: { description: string | undefined; content: object; headers?: object };
  /** Sample refusals, by status. */
  refusals: Record<number, Samples | undefined>;
}

function postPath({ operationId, summary, description }: Route, { body, parameters, answer, refusals }: Post): object {
  const statuses = Object.keys({ ...PROBLEM_EXAMPLES, ...refusals }).map(Number);
  return {
    post: {
      tags: ["Pricing"],
      operationId,
      summary,
      description,
      security: [{ bearerKey: [] }, {}],
      ...(parameters && { parameters }),
      requestBody: { description: "As it is, or with `Content-Encoding: gzip`.", required: true, content: body },
      responses: {
        200: answer,
        ...Object.fromEntries(statuses.map((status) => [status, problem(status, refusals[status])])),
      },
    },
  };
}

/** `samples` are priced for the sample answers. */
function answering(
  { operationId, response }: Route & Pick<Operation, "response">,
  samples: Samples,
  body: object,
): Post {
  const { 200: examples, ...refusals } = sampleResponses(operationId, samples);
  const content = { "application/json": { schema: reference(response), examples } };
  return { body, answer: { description: response.description, content }, refusals };
}

function jsonPost(operation: Operation): Post {
  const samples = sampleRequests(operation.examples);
  const examples = Object.fromEntries(Object.keys(operation.examples).map((name) => [name, samples[name]]));
  return answering(operation, samples, { "application/json": { schema: reference(operation.request), examples } });
}

function sheetsPost(): Post {
  const body = {
    "text/csv": { schema: TEXT, examples: TABLES },
    "text/tab-separated-values": { schema: TEXT },
    [WORKBOOK_TYPE]: { schema: BYTES },
  };
  const pairs = (like: string): object => ({ type: "array", items: { type: "string", examples: [like] } });
  const { dates, decimal } = sheetOptionsSchema.shape;
  const schemas = {
    set: pairs("asset=WTI"),
    columns: pairs("Floor=buy put"),
    dates: { ...TEXT, enum: dates.unwrap().options },
    decimal: { ...TEXT, enum: decimal.unwrap().options },
    headers: { type: "boolean" },
  };
  const parameters = Object.entries(sheetOptionsSchema.shape).map(([name, { description }]) => {
    return { name, in: "query", description, schema: Reflect.get(schemas, name) };
  });
  return { ...answering(SHEETS, TABLES, body), parameters };
}

/** A typed client gives one type to all that a route may answer, so the answers that are not JSON have a route of their own. */
function exportPost({ body, refusals }: Post): Post {
  const description = "Which table to give as CSV. Default `deals`. A workbook has them all, and takes none.";
  const content = { "text/csv": { schema: TEXT, example: sampleCsv() }, [WORKBOOK_TYPE]: { schema: BYTES } };
  return {
    body,
    parameters: [{ name: "table", in: "query", description, schema: { ...TEXT, enum: TABLE_NAMES } }],
    answer: { description: "CSV, or with that type in `Accept`, a workbook.", content },
    refusals,
  };
}

function pricingPaths(): object {
  const paths = OPERATIONS.flatMap((operation) => {
    const post = jsonPost(operation);
    if (operation.path !== "/v1/deals") return [[operation.path, postPath(operation, post)]];
    const description = "The version, and if any price was integrated, the settings that refined it.";
    const answer = { ...post.answer, headers: { [PRICED_BY]: { description, schema: TEXT } } };
    return [
      [operation.path, postPath(operation, { ...post, answer })],
      [EXPORT.path, postPath(EXPORT, exportPost(post))],
    ];
  });
  return Object.fromEntries([...paths, [SHEETS.path, postPath(SHEETS, sheetsPost())]]);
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
      ...pricingPaths(),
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
