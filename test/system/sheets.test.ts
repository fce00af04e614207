import { readFileSync } from "node:fs";
import { parse } from "csv-parse/sync";
import fc from "fast-check";
import { expect, test } from "vitest";
import { priceDeals, readSheet } from "../../src/index.js";
import { saved, swaps } from "../sheets/support.js";
import { ROOT, serve } from "../support/server.js";
import { run } from "../support/tools.js";

/** Debian's, which sees the packages that apt installs. */
const PYTHON = "/usr/bin/python3";
const TODAY = { valuationDate: "2026-12-21", rate: 0.04 };

const [{ deals }, { market }] = ["book", "curve"].map((name) => readSheet(readFileSync(`${ROOT}examples/${name}.csv`)));

/** Runs the manual's sample, and then `more`. Gives what the last line printed. */
async function afterSample(more) {
  const { url } = await serve();
  const [, sample] = /```python\n(.*?)```/s.exec(readFileSync(`${ROOT}docs/sheets.md`, "utf8"));
  const script = `${sample.replace("http://localhost:3000", url)}\n${more}`;
  return JSON.parse(run(ROOT, "env", "no_proxy=*", PYTHON, "-c", script).trim().split("\n").at(-1));
}

test("the manual's Python goes from data frames to a data frame", async () => {
  const frame = await afterSample('print(results.reset_index().to_json(orient="records"))');
  const { results } = priceDeals({ deals, market: { ...market, ...TODAY }, greeks: ["delta"] });
  expect(frame).toMatchObject(
    results.map(({ id, book, value, greeks }) => ({
      id,
      book,
      value: expect.closeTo(value, 6),
      "delta.WTI": expect.closeTo(greeks.delta.WTI, 6),
      error: null,
    })),
  );
});

test("a frame with timestamps and gaps reads as a table, and as JSON is told what to mend", async () => {
  const [table, epoch, gap, iso] = await afterSample(`
def answer(*arguments):
    try:
        return json.load(post(*arguments))
    except urllib.error.HTTPError as error:
        return json.load(error)

def priced(contracts):
    request["market"]["assets"]["WTI"]["contracts"] = contracts
    return answer("deals", json.dumps(request), "application/json")

strip = pd.DataFrame({"month": pd.date_range("2027-02-01", periods=13, freq="MS"), "price": 70.125, "volatility": 0.3})
gaps = strip.assign(volatility=strip.volatility.where(strip.index > 0))
print(json.dumps([
    answer("sheets", gaps.assign(asset="WTI").to_csv(), "text/csv"),
    priced(json.loads(strip.to_json(orient="records"))),
    priced(gaps.astype({"month": str}).to_dict("records")),
    priced(json.loads(strip.to_json(orient="records", date_format="iso"))),
]))`);
  expect(table.market.assets.WTI.contracts.slice(0, 2)).toEqual([
    { month: "2027-02", price: 70.125 },
    { month: "2027-03", price: 70.125, volatility: 0.3 },
  ]);
  expect(epoch.results[0].error.detail).toMatch(/contracts\/0\/month: .*date_format="iso"/);
  expect(gap.detail).toMatch(/^\/market\/assets\/WTI\/contracts\/0\/volatility: .*NaN/);
  expect([iso.priced, iso.failed]).toEqual([deals.length, 0]);
});

const asTable = (type = "text/csv") => ({ headers: { "content-type": type } });

test("tables go through the routes to a value, and come back as CSV", async () => {
  const { post } = await serve();
  const tabs = Buffer.from(`\ufeff${saved("european-futures").toString().replaceAll(";", "\t")}`, "utf16le");
  const book = (await post("/v1/sheets", saved("european-deals"), asTable())).body;
  const curve = (await post("/v1/sheets", tabs, asTable("text/tab-separated-values"))).body;
  const request = {
    deals: book.deals.with(0, { ...book.deals[0], id: "=1+1" }),
    market: { ...curve.market, ...TODAY },
  };
  const { headers, text } = await post("/v1/deals", request, { headers: { accept: "text/csv" } });
  const rows = parse(text, { columns: true });
  expect(headers["content-type"]).toBe("text/csv; charset=utf-8");
  expect([rows[0].id, rows[2].book]).toEqual(["'=1+1", "Añelo"]);
  expect(Math.round(rows.reduce((sum, { value }) => sum + Number(value), 0))).toBe(1_945_987);
});

test("the densest tables are read, or are over a limit, on the least heap that their size allows", async () => {
  const { post } = await serve({ MAX_BODY_BYTES: String(2 ** 21), WORKER_HEAP_MB: "104" });
  const rows = (count, row) => Array.from({ length: count }, (_, k) => `\n${row(k)}`).join("");
  const chain = (count) => `asset,month,strike,type,volatility${rows(count, (k) => `${k.toString(36)},F27,1,C,1`)}`;
  const outcomes = [
    [200, chain(15_000)],
    [413, chain(99_999)],
    [413, `asset,date,value${rows(20_001, (k) => `${k},20270101,1`)}`],
    [413, `asset,month,price${rows(20_001, (k) => `${k >> 3},${1 + (k % 8)}/2027,1`)}`],
    [413, `asset,date,value${rows(99_999, () => "x")}`],
    [413, swaps(Array(201).fill({ legs: `${"A + ".repeat(999)}A` }))],
    [413, swaps(Array(10_001).fill({}))],
    [413, "x".repeat(2 ** 21 + 1)],
  ];
  for (const [status, table] of outcomes) expect((await post("/v1/sheets", table, asTable())).status).toBe(status);
});

test("a long run of anything, anywhere in a table, gets a quick answer", async () => {
  const { post } = await serve();
  const table = swaps({ asset: undefined, legs: "42 RBOB - WTI", premium: "(1.5)", note: "x" });
  const scrap = fc.string({ unit: fc.constantFrom(...'",;\t\n\r\0.-+*%($e 01Jé'), minLength: 1, maxLength: 3 });
  const run = fc.tuple(fc.nat(table.length), scrap, fc.constantFrom(25, 1300, 20_000, 300_000));
  for (const [at, text, times] of fc.sample(fc.noBias(run), { seed: 20261221, numRuns: 300 })) {
    const start = performance.now();
    const { status } = await post("/v1/sheets", table.slice(0, at) + text.repeat(times) + table.slice(at), asTable());
    const what = JSON.stringify([at, text, times]);
    expect([200, 400, 413], what).toContain(status);
    // Work that grew with the square of the run would take minutes.
    expect(performance.now() - start, what).toBeLessThan(10_000);
  }
});
