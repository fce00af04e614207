import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { priceDeals, readSheet } from "../../src/index.js";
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
