// Bodies that swell when they are parsed, on this Node and on the image's.
import { gzipSync } from "node:zlib";
import { describe, expect, onTestFinished, test } from "vitest";
import { DENSE, entries } from "../support/dense-bodies.js";
import { european } from "../support/requests.js";
import { ROOT, startServer } from "../support/server.js";
import { run } from "../support/tools.js";

const MOST = 2 ** 24 - 1000;
const vanilla = JSON.stringify(european([[1, 100, 0.3]], 100));
const withDates = (list) => vanilla.replace('"weight":1', `"weight":1,"averaging":{"dates":[${list}]}`);

/** A first list that nearly fills the heap, and then one that needs a single large allocation. */
function threeLists(entry, first) {
  const [a, c] = [entries(entry, first), entries(entry, 440_000)];
  return `[[${a}],[${entries(DENSE.digits, MOST - a.length - c.length)}],[${c}]]`;
}

function manyLists() {
  const { option, market } = JSON.parse(withDates(entries(() => '"0.25"', 139_000)));
  return JSON.stringify({ option: { ...option, legs: Array(120).fill(option.legs[0]) }, market });
}

const packed = (text) => gzipSync(text, { level: 1 });
const bodies = [
  ...[10.8e6, 11.3e6].map((first) => [`three lists, ${first}`, packed(threeLists(DENSE["integer names"], first))]),
  ...Object.entries(DENSE).map(([kind, entry]) => [kind, packed(withDates(entries(entry, MOST)))]),
  // These two are just small enough to be parsed.
  ["2 MB of integer names", packed(`[${entries(DENSE["integer names"], 2.2e6)}]`.padEnd(MOST))],
  ["15 MB of digits", packed(withDates(entries(DENSE.digits, 15.5e6)))],
  ["120 lists in quotes", packed(manyLists())],
];

const node24 = () => run(ROOT, "npx", "--yes", "--package", "node@24", "--", "node", "--print", "process.execPath");

describe.each([
  ["this Node", () => process.execPath],
  ["Node 24", () => node24().trim()],
])("on %s", (_, node) => {
  async function serve(env) {
    const server = await startServer(env, [node(), `${ROOT}dist/server.js`]);
    onTestFinished(() => server.stop("SIGKILL"));
    return server;
  }

  test("each dense body of 16 MB is refused within a second", async ({ annotate }) => {
    const server = await serve({});
    const send = async (body) => {
      const start = performance.now();
      const { status } = await server.post("/v1/price", body, { headers: { "content-encoding": "gzip" } });
      expect([400, 413]).toContain(status);
      return Math.round(performance.now() - start);
    };
    const times = {};
    for (const [kind, body] of bodies) {
      // A busy machine can only add to a time, so a slow one is taken again.
      for (let tries = 0; tries < 8 && !(times[kind] < 1000); tries++) times[kind] = await send(body);
    }
    await annotate(JSON.stringify(times));
    expect(Object.entries(times).filter(([, milliseconds]) => milliseconds >= 1000)).toEqual([]);
  });

  test("no mix of dense entries takes more heap than the scanner allows for", async ({ annotate }) => {
    const report = JSON.parse(run(ROOT, node(), "--expose-gc", "--import", "tsx", "test/support/fuzz-json.ts"));
    await annotate(JSON.stringify(report));
    expect(report.heapOverBound).toBeGreaterThan(0.5);
    expect(report.heapOverBound).toBeLessThan(1.1);
  });

  test("the least heap that is allowed takes the densest bodies and tables", async () => {
    const server = await serve({ WORKERS: "1", WORKER_HEAP_MB: "84" });
    for (const entry of Object.values(DENSE))
      for (const bytes of [3e5, 1e6])
        expect((await server.post("/v1/price", withDates(entries(entry, bytes)))).status).toBeOneOf([400, 413]);
    const rows = entries((k) => `\n${k.toString(36)};J27;1`, 1e6).replaceAll(",", "");
    const table = await server.post("/v1/sheets", `asset;month;price${rows}`, {
      headers: { "content-type": "text/csv" },
    });
    expect(table.status).toBeOneOf([200, 413]);
  });
});
