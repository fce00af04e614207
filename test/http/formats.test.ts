import { afterAll, beforeAll, expect, test } from "vitest";
import { priceDeals, readSheet } from "../../src/index.js";
import { WORKBOOK_TYPE } from "../../src/schema/sheet.js";
import { tableAsCsv } from "../../src/sheets/csv.js";
import { workbookOf } from "../../src/sheets/workbook/write.js";
import { example } from "../support/requests.js";
import { startServer } from "../support/server.js";

let server = undefined as never;
beforeAll(async () => {
  server = await startServer({ WORKERS: "1" });
});
afterAll(() => server.stop("SIGKILL"));

const request = example("zero-cost-collar");
const [JSON_TYPE, CSV] = ["application/json", "text/csv"];

test.each([
  ["/v1/deals", undefined, JSON_TYPE],
  ["/v1/deals", "*/*", JSON_TYPE],
  ["/v1/deals", `${JSON_TYPE}, ${WORKBOOK_TYPE}`, JSON_TYPE],
  ["/v1/deals", `${WORKBOOK_TYPE}, */*;q=0.1`, WORKBOOK_TYPE],
  ["/v1/deals", `${WORKBOOK_TYPE};q=0.5, ${CSV}`, CSV],
  ["/v1/deals?table=summary", JSON_TYPE, CSV],
  ["/v1/deals/export", undefined, CSV],
  ["/v1/deals/export", JSON_TYPE, CSV],
  ["/v1/deals/export", `${JSON_TYPE}, ${WORKBOOK_TYPE}`, WORKBOOK_TYPE],
  ["/v1/deals/export?table=deals", WORKBOOK_TYPE, "application/problem+json"],
  ["/v1/deals?table=dels", undefined, "application/problem+json"],
])("%s with Accept: %s is answered as %s", async (path, accept, type) => {
  const { headers } = await server.post(path, request, { headers: { accept } });
  expect(headers["content-type"].split(";")[0]).toBe(type);
});

test("a table turns on what it shows, and a workbook is the library's", async () => {
  const { text } = await server.post("/v1/deals?table=periods", { ...request, periods: undefined });
  expect(text).toBe([...tableAsCsv(priceDeals({ ...request, periods: true }), "periods")].join(""));
  const { bytes, headers } = await server.post("/v1/deals", request, { headers: { accept: WORKBOOK_TYPE } });
  expect(bytes.equals(Buffer.concat([...workbookOf(priceDeals(request), { request })]))).toBe(true);
  expect(headers["content-disposition"]).toContain("results.xlsx");
});

test("the query says what a table leaves out", async () => {
  const table = "Day,Last\n01/02/2026,70\n";
  const query = "set=asset=WTI&columns=Last=value&dates=day-first";
  const { body } = await server.post(`/v1/sheets?${query}`, table, { headers: { "content-type": CSV } });
  expect(body).toEqual(readSheet(table, {}, { set: { asset: "WTI" }, columns: { Last: "value" }, dates: "day-first" }));
  expect(JSON.stringify(body)).toContain("2026-02-01");
});

test.each([WORKBOOK_TYPE, CSV])("a workbook that is sent as %s is read as one", async (type) => {
  const sent = await server.post("/v1/deals", request, { headers: { accept: WORKBOOK_TYPE } });
  const { body } = await server.post("/v1/sheets?headers=true", sent.bytes, { headers: { "content-type": type } });
  expect(body.tables.map(({ sheet }) => sheet.toLowerCase())).toContain("deals");
});
