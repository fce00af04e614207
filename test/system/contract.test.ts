import { readFileSync, writeFileSync } from "node:fs";
import Ajv from "ajv/dist/2020.js";
import fc from "fast-check";
import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { OPERATIONS } from "../../src/http/openapi/operations.js";
import { price } from "../../src/index.js";
import { edited, european, example } from "../support/requests.js";
import { ROOT, startServer } from "../support/server.js";
import { run, scratchFolder } from "../support/tools.js";

let server = undefined as never;
beforeAll(async () => {
  server = await startServer({
    NODE_OPTIONS: "--max-old-space-size=512",
    DEADLINE_MS: "200000",
    MAX_INTEGRATION_SECONDS: "0.05",
  });
});
afterAll(async () => expect(await server.stop()).toBe(0));

const specText = readFileSync(`${ROOT}openapi/openapi.json`, "utf8");
/** The spec leaves responses open to later releases. This release must keep to the fields and codes that it lists. */
const spec = JSON.parse(specText, (_, node) => {
  if (node?.["x-extensible-enum"]) return { ...node, enum: node["x-extensible-enum"] };
  return node?.type === "object" ? { additionalProperties: false, ...node } : node;
});
const formats = { date: /^\d{4}-\d\d-\d\d$/, double: true, int32: true, int64: true };
const ajv = new Ajv({ strict: false, formats }).addSchema(spec, "spec");

function expectValid({ $ref }, value) {
  const validate = ajv.getSchema(`spec${$ref}`);
  expect(validate(value) || validate.errors).toBe(true);
}

/** A number that is not finite would arrive as null, which no number in the spec may be. */
async function postAndCheck(path, request) {
  const response = await server.post(path, request);
  expect(response.status, response.text.slice(0, 300)).toBeLessThan(500);
  expectValid(
    spec.paths[path].post.responses[response.status].content[response.headers["content-type"].split(";")[0]].schema,
    response.body,
  );
  return response;
}

const examples = OPERATIONS.flatMap(({ path, examples }) => Object.keys(examples).map((name) => ({ path, name })));

test.each(examples)("$name and its answer conform to the spec", async ({ path, name }) => {
  expectValid(spec.paths[path].post.requestBody.content["application/json"].schema, example(name));
  expect((await postAndCheck(path, example(name))).status).toBe(200);
});

test("an undocumented field or code would not conform", () => {
  const answer = price(example("asian"));
  const validate = ajv.getSchema("spec#/components/schemas/PriceResponse");
  const changes = [{}, { extra: 1 }, { warnings: [{ code: "new", detail: "" }] }];
  expect(changes.map((change) => validate({ ...answer, ...change }))).toEqual([true, false, false]);
});

test("Redocly finds no fault in the spec", () => {
  const offline = ["REDOCLY_TELEMETRY=off", "REDOCLY_SUPPRESS_UPDATE_NOTICE=true"];
  const report = run(ROOT, "env", ...offline, "node_modules/.bin/redocly", "lint", "--format=json");
  expect(JSON.parse(report).totals).toMatchObject({ errors: 0, warnings: 0 });
});

test("a client typed by openapi-typescript compiles, prices a trade, and reads and values a book", () => {
  const folder = scratchFolder();
  writeFileSync(`${folder}/package.json`, '{"type": "module"}');
  run(folder, "npm", "install", "typescript@5", "openapi-typescript@7", "openapi-fetch@0.14");
  run(folder, "npx", "openapi-typescript", `${ROOT}openapi/openapi.json`, "--output", "api.ts");
  const source = `
    import createClient from "openapi-fetch";
    import type { components, paths } from "./api.js";
    const body: components["schemas"]["PriceRequest"] = ${JSON.stringify(example("crack-spread-average"))};
    // @ts-expect-error The types must be tight enough to catch this.
    const wrong: typeof body.option.type = "straddle";
    const client = createClient<paths>({ baseUrl: "${server.url}" });
    const { data, error } = await client.POST("/v1/price", { body });
    const answer: number | string = data ? data.price : error.code;
    const book: components["schemas"]["DealsRequest"] = ${JSON.stringify(example("three-way"))};
    const deals = await client.POST("/v1/deals", { body: book });
    const table = await client.POST("/v1/deals/export", { body: book, params: { query: { table: "hedge" } }, parseAs: "text" });
    const sheet = await client.POST("/v1/sheets", {
      body: "Day,Last\\n2027-01-15,70.1",
      bodySerializer: (text) => text,
      headers: { "content-type": "text/csv" },
      params: { query: { set: ["asset=WTI"], columns: ["Last=value"] } },
    });
    console.log(JSON.stringify([answer, deals.data?.results.length, table.data?.split("\\n")[0], sheet.data?.market]));`;
  writeFileSync(`${folder}/client.ts`, source);
  run(folder, "npx", "tsc", "--strict", "--skipLibCheck", "--module", "nodenext", "--target", "es2022", "client.ts");
  expect(JSON.parse(run(folder, process.execPath, "client.js"))).toEqual([
    price(example("crack-spread-average")).price,
    1,
    "group,name,asset,contract,delta,lots",
    { assets: { WTI: { fixings: [{ date: "2027-01-15", value: 70.1 }] } } },
  ]);
});

test("mutated requests get no 500, and every answer conforms", async () => {
  const places = (node) =>
    typeof node === "object" && node !== null
      ? Object.keys(node).flatMap((key) => [[node, key], ...places(node[key])])
      : [];
  const numbers = [0, -1, 1, 5, 0.999999, 100, 1e-9, 1e-160, 5e-324, 1e160, 1.7e308, -1.7e308, 20_000];
  const others = [
    undefined,
    null,
    true,
    "",
    "NaN",
    "1e999",
    "constructor",
    "__proto__",
    "WTI",
    "2026-12-21",
    "0000-01-01",
    "9999-12-31",
    "2126-12-21",
    [],
    {},
    [[]],
    [{ date: 0, value: 0 }],
  ];
  const extras = [
    {},
    { greeks: true, explain: true },
    { greeks: true, method: { name: "integration" } },
    { greeks: true, method: { name: "expansion", proxy: "levy" } },
  ];
  const mutation = fc.tuple(fc.noBias(fc.nat()), fc.constantFrom(...numbers), fc.constantFrom(...others), fc.nat(3));
  const statuses = new Set();
  const property = fc.asyncProperty(
    fc.constantFrom(...examples),
    fc.constantFrom(...extras),
    fc.array(mutation, { minLength: 1, maxLength: 3 }),
    async ({ path, name }, extra, mutations) => {
      const request = edited({ ...example(name), ...(path !== "/v1/implied" && extra) }, (copy) => {
        for (const [where, number, other, kind] of mutations) {
          // Most mutations keep the shape, so that they reach the engines.
          const all = places(copy).filter(([node, key]) => kind === 0 || typeof node[key] === "number");
          const [node, key] = all[where % all.length] ?? [copy, "extra"];
          node[key] = kind === 0 ? structuredClone(other) : number;
        }
      });
      statuses.add((await postAndCheck(path, request)).status);
    },
  );
  await fc.assert(property, {
    seed: Number(process.env.PROPERTY_SEED ?? 5),
    numRuns: 1500 * Number(process.env.PROPERTY_RUNS ?? 1),
    endOnFailure: true,
  });
  expect([...statuses]).toEqual(expect.arrayContaining([200, 400, 422]));
});

describe("with the heap capped at 512 MB", () => {
  const MOST = 16 * 2 ** 20;
  const repeated = (item) =>
    `[${Array(Math.floor((MOST - 1000) / (item.length + 1)))
      .fill(item)
      .join()}]`;
  const vanilla = european([[1, 100, 0.3]], 100);
  const withDates = (list) => JSON.stringify(vanilla).replace('"weight":1', `"weight":1,"averaging":{"dates":${list}}`);

  test.each([
    ["deep nesting", () => "[".repeat(MOST / 2) + "]".repeat(MOST / 2), 400],
    ["millions of objects", () => repeated("{}"), 413],
    ["millions of dates", () => withDates(repeated("1")), 413],
    ["a list of faults", () => withDates(`[${Array(150_000).fill('"x"')}]`), 400],
    ["a body over the limit", () => " ".repeat(MOST + 1), 413],
  ])("%s is refused", async (_, body, status) => {
    const response = await postAndCheck("/v1/price", body());
    expect([response.status, response.text.length < 5000]).toEqual([status, true]);
  });

  function basket(assets, dates) {
    const names = Array.from({ length: assets }, (_, k) => `S${k}`);
    const legs = names.map((asset) => ({
      asset,
      weight: 1 / assets,
      averaging: { dates: { from: 1 / dates, to: 1, count: dates } },
    }));
    const quotes = Object.fromEntries(names.map((name, k) => [name, { spot: 100, volatility: 0.2 + k / 2000 }]));
    return {
      option: { type: "call", strike: 100, expiry: 1, legs },
      market: { rate: 0.03, assets: quotes, correlation: 0.5 },
    };
  }

  test.each([
    [1, 20_000, { greeks: true, explain: true }],
    [200, 1, { greeks: true }],
    [200, 100, { explain: true }],
  ])("%d assets on %d dates price by both engines, which agree", async (assets, dates, extra) => {
    const [auto, integrated] = await Promise.all(
      [extra, { method: { name: "integration" } }].map((more) =>
        postAndCheck("/v1/price", { ...basket(assets, dates), ...more }),
      ),
    );
    expect([auto.status, integrated.status]).toEqual([200, 200]);
    expect(Math.abs(auto.body.price - integrated.body.price)).toBeLessThan(
      auto.body.errorEstimate + integrated.body.errorEstimate,
    );
  });

  test("10,000 trades in 16 MB, with all Greeks", async () => {
    const { option, market } = basket(3, 1);
    const dates = Array.from({ length: 24 }, (_, k) => 1 - k / 365);
    const legs = option.legs.map((leg) => ({ ...leg, averaging: { dates } }));
    const body = JSON.stringify({
      market,
      greeks: true,
      trades: Array.from({ length: 10_000 }, (_, id) => ({ id, option: { ...option, legs } })),
    });
    expect(body.length).toBeGreaterThan(0.9 * MOST);
    expect((await server.post("/v1/price/batch", body)).body.total).toMatchObject({ priced: 10_000 });
  });

  test.each([
    [10_000, 20],
    [1, 200_000],
  ])("%d trades under %d scenarios", async (count, moves) => {
    const trades = Array.from({ length: count }, (_, id) => ({ id, option: vanilla.option }));
    const scenarios = Array.from({ length: moves }, (_, id) => ({ id, level: { A: id / moves } }));
    const { body } = await server.post("/v1/scenarios", { market: vanilla.market, trades, scenarios });
    expect([body.scenarios.length, body.scenarios.at(-1).total.priced]).toEqual([moves, count]);
  });
});
