import { readdirSync, readFileSync } from "node:fs";
import { gunzipSync, gzipSync } from "node:zlib";
import { request as rawRequest } from "undici";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { openApiDocument } from "../../src/http/openapi/document.js";
import { OPERATIONS } from "../../src/http/openapi/operations.js";
import { implied, price, priceBatch, priceDeals, priceScenarios } from "../../src/index.js";
import { edited, european, example } from "../support/requests.js";
import { ROOT, startServer } from "../support/server.js";

let server = undefined as never;
beforeAll(async () => {
  server = await startServer();
});
afterAll(() => server.stop());

const crack = example("crack-spread-average");
const examples = OPERATIONS.flatMap(({ path, operationId, examples }) =>
  Object.keys(examples).map((name) => ({ path, operationId, name })),
);

describe("examples", () => {
  test.each(examples)("$name gets the library's answer, with no warning", async ({ path, operationId, name }) => {
    const { status, body, text } = await server.post(path, example(name));
    expect(status).toBe(200);
    expect(body).toStrictEqual({ implied, price, priceBatch, priceDeals, priceScenarios }[operationId](example(name)));
    expect(text).not.toMatch(/"code"/);
  });

  test("every file is in the OpenAPI document", () => {
    const files = readdirSync(`${ROOT}examples`).filter((name) => name.endsWith(".json"));
    expect(files.sort()).toEqual(examples.map(({ name }) => `${name}.json`).sort());
  });
});

describe("OpenAPI", () => {
  test("the served document is the committed one (npm run openapi renews it)", async () => {
    const committed = JSON.parse(readFileSync(`${ROOT}openapi/openapi.json`, "utf8"));
    expect(openApiDocument()).toEqual(committed);
    expect((await server.send("/openapi.json")).body).toEqual(committed);
  });

  test("every field is described", () => {
    const undescribed = (node) =>
      typeof node !== "object" || node === null
        ? []
        : [
            ...Object.keys(node.properties ?? {}).filter((name) => !node.properties[name].description),
            ...Object.values(node).flatMap(undescribed),
          ];
    expect(undescribed(openApiDocument().components.schemas)).toEqual([]);
  });

  test("/ leads to the explorer, and /docs is Swagger UI, fit for a phone", async () => {
    expect((await server.send("/")).headers.location).toBe("/explore");
    expect((await server.send("/docs")).text).toMatch(/name="viewport".*swagger-ui/s);
  });

  test.each(["/openapi.json", "/docs/json", "/docs/static/swagger-ui-bundle.js", "/explore/page.js"])(
    "%s is compressed for a caller that asks",
    async (path) => {
      const { headers, body } = await rawRequest(server.url + path, { headers: { "accept-encoding": "gzip" } });
      const text = String(gunzipSync(await body.arrayBuffer()));
      expect([headers["content-encoding"], headers.vary]).toEqual(["gzip", "accept-encoding"]);
      expect(text === (await server.send(path)).text).toBe(true);
    },
  );
});

describe("bodies", () => {
  const request = edited(european([[1, 100, 0.3]], 100), ({ option, market }) => {
    option.legs[0].asset = 'Brént "[,]" \\';
    market.assets = { 'Brént "[,]" \\': market.assets.A };
  });
  const book = {
    trades: [1, 2, 3].map((id) => ({ id, option: request.option })),
    market: request.market,
    greeks: ["delta"],
  };
  const utf16 = (text) => Buffer.from(text, "utf16le");

  test.each([
    ["a UTF-8 mark", (text) => Buffer.from(`\ufeff${text}`), "application/json"],
    ["UTF-16LE with a mark", (text) => utf16(`\ufeff${text}`), "application/json"],
    ["UTF-16BE with none", (text) => utf16(text).swap16(), "application/json; charset=utf-16"],
    ["a declared charset", (text) => Buffer.from(text, "latin1"), 'Application/JSON; charset="ISO-8859-1"'],
    ["a +json type", (text) => text, "application/vnd.desk+json"],
  ])("%s", async (_, encode, type) => {
    const send = (path, value) =>
      server.post(path, encode(JSON.stringify(value, null, "\t")), { headers: { "content-type": type } });
    expect((await send("/v1/price", request)).body).toEqual(price(request));
    expect((await send("/v1/price/batch", book)).body).toEqual(priceBatch(book));
  });

  test.each(["windows-1252", "ISO-8859-1"])("€ and ’ are read from %s, as a browser reads them", async (charset) => {
    const body = Buffer.from(JSON.stringify(book).replace('"id":1', '"id":"\x80\x92"'), "latin1");
    const headers = { "content-type": `application/json; charset=${charset}` };
    expect((await server.post("/v1/price/batch", body, { headers })).body.results[0].id).toBe("€’");
  });

  const text = JSON.stringify(request);
  test.each([
    ["broken JSON", text.slice(0, -1), {}, 400, "not valid JSON"],
    ["nothing", "", {}, 400, "empty"],
    ["a list", "[]", {}, 400, "send an object"],
    ["an undeclared code page", Buffer.from(text, "latin1"), {}, 400, "charset"],
    ["a field twice", text.replace('"weight":1', '"weight":1,"weight":2'), {}, 400, "/option/legs/0/weight"],
    ["a field named __proto__", text.replace("{", '{"__proto__":{},'), {}, 400, "__proto__"],
    ["a number too large", text.replace('"strike":100', '"strike":1e999'), {}, 400, "finite"],
    ["a form", text, { "content-type": "application/x-www-form-urlencoded" }, 415, "application/json"],
    ["an unknown charset", text, { "content-type": "application/json; charset=klingon" }, 415, "klingon"],
    ["another compression", text, { "content-encoding": "br" }, 415, "as gzip"],
    ["gzip that is not", text, { "content-encoding": "gzip" }, 400, "not valid gzip"],
    ["gzip cut short", gzipSync(text).subarray(0, -4), { "content-encoding": "gzip" }, 400, "not valid gzip"],
    ["gzip of nothing", gzipSync(""), { "content-encoding": "gzip" }, 400, "empty"],
  ])("%s is refused", async (_, body, headers, status, words) => {
    const response = await server.post("/v1/price", body, { headers });
    expect(response.status).toBe(status);
    expect(response.headers["content-type"]).toContain("application/problem+json");
    expect(response.body.detail).toContain(words);
  });

  test("a refused coding is told the one that is taken", async () => {
    const { headers } = await server.post("/v1/price", text, { headers: { "content-encoding": "br" } });
    expect(headers["accept-encoding"]).toBe("gzip");
  });

  test("unknown routes and broken URLs are problems too", async () => {
    expect((await server.send("/v1/price")).body.code).toBe("not-found");
    expect((await server.post("/v2/price", crack)).body.code).toBe("not-found");
    expect((await server.send("/docs/%zz")).body.code).toBe("invalid-request");
  });
});

describe("books on the pool", () => {
  const { option, market } = crack;

  test("a book of many slices equals the library's", async () => {
    const trades = Array.from({ length: 600 }, (_, id) =>
      id % 97 === 5 ? "bad" : { id, option: { ...option, strike: id / 20 } },
    );
    const request = {
      market,
      trades,
      greeks: ["delta", "vega"],
      scenarios: [
        { id: 0, level: { WTI: 0.1 } },
        { id: "", volatility: { RBOB: -0.5 } },
      ],
    };
    expect((await server.post("/v1/scenarios", request)).body).toStrictEqual(priceScenarios(request));
  });

  test("deals of many parts, and of none, equal the library's", async () => {
    const book = example("hedge-book");
    const deals = Array.from({ length: 450 }, (_, id) => (id === 300 ? "bad" : { ...book.deals[id % 2], id }));
    for (const request of [
      { ...book, deals, byDeal: true, partial: true },
      { market: book.market, deals: [] },
    ])
      expect((await server.post("/v1/deals", request)).text).toBe(JSON.stringify(priceDeals(request)));
  });

  const vanilla = european([[1, 100, 0.3]], 100);
  /** Its body is over 64 KB, and its answer over 8 KB. */
  const large = {
    market: vanilla.market,
    trades: Array.from({ length: 250 }, (_, id) => ({ id: String(id).padEnd(200), option: vanilla.option })),
  };

  test.each([
    ["ASCII", "x", "utf8"],
    ["UTF-8", "€", "utf8"],
    ["UTF-16", "x", "utf16le"],
  ])("a large gzip body in %s equals the library's", async (_, id, encoding) => {
    const request = edited(large, ({ trades }) => (trades[7].id = id));
    const body = gzipSync(Buffer.from(JSON.stringify(request), encoding));
    const { body: answer } = await server.post("/v1/price/batch", body, { headers: { "content-encoding": "GZIP" } });
    expect(answer).toStrictEqual(priceBatch(request));
  });

  test.each([
    ["br, gzip;q=0.5", large, "gzip"],
    ["*", large, "gzip"],
    ["gzip; q=0, *", large, undefined],
    ["br", large, undefined],
    ["gzip", { market, trades: [] }, undefined],
  ])("Accept-Encoding: %s is heeded, for an answer that is large", async (accepted, request, coding) => {
    const { headers, body } = await rawRequest(`${server.url}/v1/price/batch`, {
      method: "POST",
      headers: { "content-type": "application/json", "accept-encoding": accepted },
      body: JSON.stringify(request),
    });
    const bytes = Buffer.from(await body.arrayBuffer());
    expect(headers["content-encoding"]).toBe(coding);
    expect(String(coding ? gunzipSync(bytes) : bytes)).toBe(JSON.stringify(priceBatch(request)));
  });

  test("empty books", async () => {
    for (const request of [
      { market, trades: [], scenarios: [{ id: 1 }] },
      { market, trades: [{ id: 1, option }], scenarios: [] },
    ])
      expect((await server.post("/v1/scenarios", request)).body).toStrictEqual(priceScenarios(request));
    expect((await server.post("/v1/price/batch", { market, trades: [] })).body).toEqual({
      results: [],
      total: { price: 0, priced: 0, failed: 0 },
    });
  });

  test("a refusal keeps its fields between threads", async () => {
    const { status, body } = await server.post("/v1/implied", { ...example("implied-correlation"), price: 1e6 });
    expect([status, body.code, typeof body.range.max]).toEqual([422, "no-solution", "number"]);
  });
});

describe("tables", () => {
  const table = "asset\tmonth\tprice\nBrént €\tApr-27\t74.5\n";
  const market = { assets: { "Brént €": { contracts: [{ month: "2027-04", price: 74.5 }] } } };

  test.each([
    ["text/tab-separated-values", table, {}],
    ["text/csv; charset=windows-1252", Buffer.from(table.replace("€", "\x80"), "latin1"), {}],
    ["Text/CSV", gzipSync(table), { "content-encoding": "gzip" }],
  ])("%s is read", async (type, body, more) => {
    const answer = await server.post("/v1/sheets", body, { headers: { "content-type": type, ...more } });
    expect(answer.body).toEqual({ market, warnings: [] });
  });

  test.each([
    ["/v1/deals", "text/csv; charset=utf-8", "/v1/sheets"],
    ["/v1/sheets", "application/json", "text/csv"],
    ["/v1/sheets", "application/vnd.ms-excel", "save the sheet as CSV"],
  ])("%s refuses %s, and points to %s", async (path, type, words) => {
    const { status, body } = await server.post(path, table, { headers: { "content-type": type } });
    expect([status, body.detail]).toEqual([415, expect.stringContaining(words)]);
  });

  test.each([
    ["text/csv", true],
    ["text/csv; charset=utf-8, */*", true],
    ["application/json;q=0.5, text/*", true],
    ["application/json, text/csv", false],
    ["text/csv;q=0.1, */*", false],
    ["*/*", false],
  ])("deals asked for as %s", async (accept, isCsv) => {
    const request = edited(example("gas-swap"), ({ deals }) => (deals[0].id = "=1+1"));
    const { headers, text } = await server.post("/v1/deals", request, { headers: { accept } });
    const response = priceDeals(request);
    expect([headers["content-type"], headers.vary]).toEqual([
      `${isCsv ? "text/csv" : "application/json"}; charset=utf-8`,
      "accept",
    ]);
    expect(text).toContain(isCsv ? `'=1+1,,${response.results[0].value},` : JSON.stringify(response));
  });
});

describe("logs and metrics", () => {
  const linesFor = (id) =>
    vi.waitUntil(
      () => server.lines.some((line) => line.includes(id)) && server.lines.filter((line) => line.includes(id)),
      5000,
    );

  test("one line a request, with its id and no trade data", async () => {
    const { headers } = await server.post("/v1/price?secret=WTI", crack, {
      headers: { "x-request-id": "desk-7", authorization: "Bearer hush" },
    });
    expect(headers["x-request-id"]).toBe("desk-7");
    await server.post(
      "/v1/price",
      { ...crack, WTI: 1 },
      { headers: { "x-request-id": "desk-8", "x-forwarded-for": "127.9.9.9" } },
    );
    expect(JSON.parse((await linesFor("desk-8"))[0])).toMatchObject({
      status: 400,
      code: "invalid-request",
      ip: "127.0.0.1",
    });
    const lines = await linesFor("desk-7");
    expect(lines.map((line) => JSON.parse(line))).toMatchObject([
      { status: 200, engine: "expansion", durationMs: expect.any(Number), size: { observations: 66 } },
    ]);
    expect(server.lines.join()).not.toMatch(/WTI|hush/);
  });

  test("an id that is not sane is replaced", async () => {
    const { headers } = await server.send("/healthz", { headers: { "x-request-id": '"><b>' } });
    expect(headers["x-request-id"]).toMatch(/^[0-9a-f-]{36}$/);
  });

  test("fallbacks are counted, and a caller's path is no label", async () => {
    const before = await server.metric("pricer_fallbacks_total");
    const request = european(
      [
        [0.5, 90, 0.4],
        [0.5, 90, 0.4],
      ],
      95,
      { correlation: -1 },
    );
    expect((await server.post("/v1/price", request)).body).toStrictEqual(price(request));
    await server.send("/made-up-path");
    expect(await server.metric("pricer_fallbacks_total")).toBe(before + 1);
    const { text } = await server.send("/metrics");
    expect(text).toContain('pricer_request_duration_seconds_count{route="/v1/price",status="200"}');
    expect(text).not.toContain("made-up");
  });
});
