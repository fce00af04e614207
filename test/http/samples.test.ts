import { afterAll, expect, test } from "vitest";
import { OPERATIONS } from "../../src/http/openapi/operations.js";
import { sampleRequests, TABLES } from "../../src/http/openapi/samples.js";
import { startServer } from "../support/server.js";

const server = await startServer({ WORKERS: "1" });
afterAll(() => server.stop());
const { paths } = (await server.send("/openapi.json")).body;

/** Matches what `sample` was rounded from. */
function beforeRounding(sample, key = "") {
  if (typeof sample === "number") {
    const slack = Math.abs(sample) * (/^(errorEstimate|smileError)$/.test(key) ? 0.05 : 5e-6) + 1e-9;
    return expect.toSatisfy((value) => Math.abs(value - sample) <= slack);
  }
  const words = (text) => text.replace(/\d+\.\d+/g, "");
  if (typeof sample === "string") return expect.toSatisfy((text) => words(text) === words(sample));
  if (Array.isArray(sample)) return sample.map((item) => beforeRounding(item));
  if (typeof sample !== "object" || sample === null) return sample;
  return Object.fromEntries(Object.entries(sample).map(([name, value]) => [name, beforeRounding(value, name)]));
}

test("the operational routes' samples are what a new service sends", async () => {
  for (const path of ["/healthz", "/readyz"])
    expect(paths[path].get.responses[200].content["application/json"].example).toEqual((await server.send(path)).body);
  expect((await server.send("/metrics")).text).toContain(
    paths["/metrics"].get.responses[200].content["text/plain"].example,
  );
});

test("each sample table gets the answer that is shown", async () => {
  const { responses } = paths["/v1/sheets"].post;
  const statuses = [];
  for (const [name, { value }] of Object.entries(TABLES)) {
    const { status, body } = await server.post("/v1/sheets", value, { headers: { "content-type": "text/csv" } });
    expect(body).toEqual(Object.values(responses[status].content)[0].examples[name].value);
    statuses.push(status);
  }
  expect(statuses).toEqual([200, 200, 400]);
});

test.each(OPERATIONS)("each sample of $path is what the service answers", async (operation) => {
  const { responses } = paths[operation.path].post;
  const statuses = new Set();
  for (const [name, { value }] of Object.entries(sampleRequests(operation.examples))) {
    const { status, body, text, headers } = await server.post(operation.path, value);
    const sample = responses[status].content[headers["content-type"].split(";")[0]].examples[name];
    expect(body, name).toEqual(beforeRounding(sample.value));
    expect(text, "six digits of an integrated price would change with the engine").not.toContain(
      '"name":"integration"',
    );
    statuses.add(status);
  }
  expect([...statuses]).toEqual(expect.arrayContaining([200, 400, 422]));
});
