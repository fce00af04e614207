import { fileURLToPath } from "node:url";
import { describe, expect, onTestFinished, test, vi } from "vitest";
import { priceDeals } from "../../src/index.js";
import { read, saved, swaps } from "../sheets/support.js";
import { near } from "../support/requests.js";
import { CURVE, commandInFolder, JANUARY, TODAY } from "./support.js";

const { folder, command } = commandInFolder();

test.each(["clean", "american", "european"])("the %s book and curve are worth 1,945,987", async (style) => {
  const { status, out } = await command({ "a.csv": saved(`${style}-deals`), "b.csv": saved(`${style}-futures`) });
  expect([status, /All deals +(\S+)/.exec(out)[1]]).toEqual([0, "1,945,987"]);
});

test("the examples price with nothing to warn of", async () => {
  const paths = ["book", "curve"].map((name) => fileURLToPath(new URL(`../../examples/${name}.csv`, import.meta.url)));
  const { status, out, err } = await command({}, [...paths, ...TODAY, "--hedge"]);
  expect([status, err]).toEqual([0, ""]);
  expect(out).toMatch(/^zero-cost +Permian +0 .* 83\.5\d+$.*^Total +Bakken.*^WTI +2028-02 .* buy [\d.]+\n$/ms);
});

describe("joining", () => {
  test("tables, JSON and flags make the request that could have been sent whole", async () => {
    const fixing = { date: "2026-12-18", value: 71 };
    const deals = swaps([{ ...JANUARY, start: "2026-12-17", "buy put": "72" }]);
    const option = { type: "call", strike: 70, expiry: "2027-01-12", legs: [{ asset: "WTI", weight: 1 }] };
    const scenarios = [{ id: "down", level: { WTI: -0.1 } }];
    const { status, out, err } = await command(
      {
        "chain.csv": "asset,month,strike,volatility\nWTI,Feb-27,60,0.35\nWTI,Feb-27,90,0.3",
        "deals.csv": deals,
        "curve.csv": "asset,month,price,volatility\nWTI,F27,75,0.3\nWTI,G27,74,\nWTI,H27,73,0.3",
        "fixings.csv": "asset,date,value,source\nWTI,12/17/2026,70,x\nWTI,12/18/2026,71,x",
        more: {
          deals: [{ id: 7, option }],
          scenarios,
          method: null,
          market: {
            rate: 0.04,
            assets: {
              WTI: {
                product: "NYMEX:CL",
                contracts: [{ month: "CLG27", price: 74, smile: { fit: "exact" } }],
                fixings: [{ ...fixing, date: "18 Dec 2026" }],
              },
            },
          },
        },
      },
      [...TODAY, "--correlation", "-0.3", "--hedge", "--periods", "--greeks", "--by-deal", "--json"],
    );
    const contracts = [
      { month: "2027-02", price: 74, smile: { strikes: [60, 90], volatilities: [0.35, 0.3], fit: "exact" } },
      { month: "2027-01", price: 75, volatility: 0.3 },
      { month: "2027-03", price: 73, volatility: 0.3 },
    ];
    const WTI = { product: "NYMEX:CL", contracts, fixings: [{ date: "2026-12-17", value: 70 }, fixing] };
    const market = { valuationDate: "2026-12-21", rate: 0.04, correlation: -0.3, assets: { WTI } };
    const switches = { hedge: true, periods: true, greeks: true, byDeal: true };
    const whole = priceDeals({ deals: [...read(deals).deals, { id: 7, option }], market, scenarios, ...switches });
    expect([status, out]).toEqual([0, `${JSON.stringify(whole, undefined, 2)}\n`]);
    expect(err).toContain('fixings.csv\n    Column "source" is not known');
  });

  test.each([
    [{ "b.csv": CURVE.replace("73", "72") }, TODAY, "price is 73 in curve.csv row 3, and 72 in b.csv row 3: keep one"],
    [{ "b.json": { market: { rate: 0.05 } } }, TODAY, "/market/rate is 0.05 in b.json, and 0.04 in --rate"],
    [{ "b.json": { hedge: false } }, [...TODAY, "--hedge"], "/hedge is false in b.json, and true in --hedge"],
    [{}, [...TODAY, "--rate", "0.05"], "keep one"],
    [{}, [...TODAY, `${folder}/./deals.csv`], "named twice"],
    [{ "b.csv": "asset,date,value\nWTI,1/2/26,70" }, TODAY, 'b.csv: Row 2, column "date"'],
    [{ "b.json": "[]" }, TODAY, "b.json: It must hold an object"],
    [{ "b.json": { scenarios: [{ id: 1, rate: 50 }] } }, TODAY, "b.json at /scenarios/0, rate: 50"],
    [{}, [...TODAY, `${folder}/none.csv`], "none.csv: It cannot be read: no such file"],
    [{}, ["--rate", "0.04"], "add --date"],
    [{}, ["--date", "2026-12-21"], "add --rate"],
    [{}, ["--rate", "4"], "--rate: 4 is not valid"],
    [{}, ["--hegde"], "--help"],
    [{}, ["--json", "--csv"], "keep one"],
  ])("with %j and %j, it refuses", async (files, flags, words) =>
    expect(await command({ "deals.csv": swaps(JANUARY), "curve.csv": CURVE, ...files }, flags)).toEqual({
      status: 1,
      out: "",
      err: expect.stringContaining(words),
    }),
  );

  test("the service's limits hold, and its other settings are passed over", async () => {
    const errorWith = async (env) =>
      (await command({ "deals.csv": swaps([JANUARY, JANUARY]), "curve.csv": CURVE }, TODAY, { env })).err;
    expect(await errorWith({ MAX_TRADES: "1" })).toContain("2 deals, over the limit of 1");
    expect(await errorWith({ MAX_BODY_BYTES: "50" })).toContain("over the limit of 50");
    expect(await errorWith({ PORT: "none" })).toBe("");
  });
});

describe("the report", () => {
  test("a refusal names the deal's row and the quote's, and holds the total back", async () => {
    const files = {
      "deals.csv": `Title\n\n${swaps([JANUARY, { id: "b", asset: "Brent crude" }, { id: "c", asset: "X" }])}`,
      "curve.csv": `${CURVE}\nBrent crude,ICE:B,H27,-5,30%`,
    };
    const { status, out } = await command(files);
    expect(status).toBe(1);
    expect(out).toMatch(/All deals +no total/);
    expect(out).toContain("deals.csv row 5 (b)\n    curve.csv row 4, price: -5");
    expect(out).toContain('deals.csv row 6 (c)\n    asset: "X"');
    const partial = await command(files, [...TODAY, "--partial"]);
    // 12 days of January fix on February's 74, and 7 on March's 73.
    const value = 10 * (70 - (12 * 74 + 7 * 73) / 19) * Math.exp((-0.04 * 39) / 365);
    near(Number(/All deals +(\S+)/.exec(partial.out)[1]), value, 1e-4);
    expect(partial.status).toBe(1);
  });

  test("a warning about a chain names the file's rows, once for all the deals that share it", async () => {
    const quotes = [60, 65, 70, 75, 80].map((strike) => `A b,G27,${strike},${strike === 70 ? 0 : 0.3}`);
    const put = { asset: "A b", end: "2027-01-15", "buy put": "72" };
    const { out } = await command({
      "deals.csv": swaps([put, { ...put, id: "b" }]),
      "curve.csv": "asset,month,price,product\nA b,G27,74,NYMEX:CL",
      "chain.csv": `asset,month,strike,volatility\n\n${quotes.join("\n")}`,
    });
    expect(out).toContain(
      "deals.csv row 2 (a), deals.csv row 3 (b)\n    The smile in chain.csv rows 3 to 7 is read without row 5 (strike 70)",
    );
    expect(out).not.toContain("count from 0");
  });

  test("past twenty warnings of a kind, only the rows are named", async () => {
    const ends = Array.from({ length: 22 }, (_, k) => `${2028 + Math.floor(k / 12)}/${1 + (k % 12)}/1`);
    const deals = swaps(ends.map((end, k) => ({ id: `d${k}`, start: end, end, calendar: "EVERYDAY" })));
    const { out } = await command({ "deals.csv": deals, "m.json": { market: { assets: { WTI: { forward: 70 } } } } });
    expect(out.match(/\[unusual-input]/g)).toHaveLength(21);
    expect(out).toContain("deals.csv row 22 (d20), deals.csv row 23 (d21)\n    More of this kind");
  });

  test("it has a table for each thing asked", async () => {
    const files = { "deals.csv": swaps({ ...JANUARY, quantity: "19000", book: "B" }), "curve.csv": CURVE };
    const scenarios = [{ id: "up", level: { WTI: 0.1 } }];
    const flags = ["--date", "2026-12-21", "--rate", "0", "--hedge", "--periods", "--greeks", "--by-deal"];
    const lines = (await command({ ...files, "s.json": { scenarios } }, flags)).out.replace(/ +/g, " ").split("\n");
    expect(lines).toEqual(
      expect.arrayContaining([
        "a B -69,000.00 0.00",
        "a 2027-01-04 2027-01-29 2027-01-29 19,000 73.6316 -69,000.00 -69,000.00",
        "WTI 2027-02 -12,000 -12.0 buy 12.0",
        "delta.WTI -19,000",
        "up -139,900 -139,900",
        "up a -139,900",
      ]),
    );
  });

  test.each([[[]], [["--csv"]], [["--json"]]])("with %j, no control character reaches the terminal", async (flags) => {
    const text = '"x\x1b[2J\x07\r\x9b\u202e"';
    const deals = swaps([
      { ...JANUARY, id: text, book: text, [text]: "1" },
      { id: text, asset: text },
    ]);
    const { out, err } = await command({ "deals\x1b.csv": deals, "curve.csv": CURVE }, [...TODAY, ...flags]);
    expect(out).toContain("x\\u001b[2J");
    expect((out + err).replaceAll("\n", "")).not.toMatch(/[\p{Cc}\u202e]/u);
  });
});

test("long work shows its progress on a terminal, and only there", async () => {
  let now = 0;
  const clock = vi.spyOn(performance, "now").mockImplementation(() => (now += 300));
  onTestFinished(() => clock.mockRestore());
  const files = { "deals.csv": swaps(JANUARY), "curve.csv": CURVE, "s.json": { scenarios: [{ id: 1 }, { id: 2 }] } };
  const { err } = await command(files, TODAY, { screen: { isTTY: true } });
  expect(err.split("\r\x1b[K").map((line) => line.replace(/ +/g, " "))).toEqual([
    "",
    "[ ] 0 of 1 deals",
    "[ ] 0 of 2 scenarios",
    "[########## ] 1 of 2 scenarios",
    "",
  ]);
  expect((await command(files)).err).toBe("");
});
