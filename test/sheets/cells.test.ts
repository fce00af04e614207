import { describe, expect, test } from "vitest";
import { read, refused, swaps } from "./support.js";

describe("numbers", () => {
  const premiums = (...texts) => read(swaps(texts.map((premium) => ({ premium })))).deals.map((deal) => deal.premium);

  test.each([
    ["$65.00 ", 65],
    ["(500)", -500],
    ["($1,234.50)", -1234.5],
    ["$ (2.5)", -2.5],
    ["-$3.10", -3.1],
    ["$-3.10", -3.1],
    ["−4", -4],
    ["72,25 €", 72.25],
    ["1.234,5", 1234.5],
    ["1\u00a0234,567", 1234.567],
    ["1'234.5", 1234.5],
    ["1,000,000", 1e6],
    ["1.000.000", 1e6],
    ["0,332", 0.332],
    ["1234.567", 1234.567],
    ["1.235E+03", 1235],
    ["2,5e-1", 0.25],
    [".5", 0.5],
    ["(0)", 0],
  ])("%s is %d", (text, value) => expect(premiums(text)).toEqual([value]));

  test.each(
    "NaN|inf|n/a|#N/A|-|$-|.|1e999|95%|65¹|1½|5k|65 c|65¢|USD 65|1,00,0|12 34|1.2.3|(5|(-5)|--5|5-|1-2|0x10|=1+1|n5".split(
      "|",
    ),
  )("%s is refused", (text) => expect(refused(swaps({ premium: text }))).toMatch(/^Row 2, column "premium": /));

  test("a mark before three digits means what another cell shows, wherever that stands", () => {
    expect(premiums("31,000", "2.125", "0.5")).toEqual([31000, 2.125, 0.5]);
    expect(premiums("31,000", "2.125", "0,5")).toEqual([31, 2125, 0.5]);
    expect(refused(swaps([{ premium: "0.5" }, { premium: "0,5" }]))).toMatch(
      /Row 3.*decimal comma.*row 2.*decimal point/,
    );
  });

  test.each([
    [",", "31,000", "70", [31000, 70]],
    [",", "10", "3.125", [10, 3.125]],
    ["\t", "1,000", "$65.000", [1000, 65]],
    [";", "31,000", "70"],
    [";", "1.000", "70"],
    ["\t", "10", "3.125"],
    [",", "1.000", "70"],
    [",", "1.000", "2.125"],
    [",", "10", "2,125"],
  ])(
    "with %j between cells, a quantity of %s and a strike of %s",
    (separator, quantity, strike, wanted = undefined) => {
      const table = swaps({ quantity, "sell swap": strike }, separator);
      if (!wanted) return expect(refused(table)).toMatch(/^Row 2, column .* could be .* no other cell settles it/);
      const [deal] = read(table).deals;
      expect([deal.quantity, deal.payoffs[0].strike]).toEqual(wanted);
    },
  );

  test("a volatility is a decimal or a percentage, and is never in thousands", () => {
    const curve = (volatility) => `asset;month;price;volatility\nA;J27;3,125;${volatility}`;
    const contract = (volatility) => read(curve(volatility)).market.assets.A.contracts[0];
    expect(contract("33,66 %")).toEqual({ month: "2027-04", price: 3.125, volatility: 0.3366 });
    expect(contract("1,125")).toEqual({ month: "2027-04", price: 3.125, volatility: 1.125 });
    expect(refused(curve("33,0"))).toMatch(/^Row 2, column "volatility": 33 .*percentage/);
  });

  test("a quantity is no sum of money, and is not negative", () => {
    expect(refused(swaps({ quantity: "$1,000,000" }))).toContain("currency's sign");
    expect(refused(swaps({ quantity: "(500)" }))).toContain("To go short, use side");
  });

  test("two currencies get a warning", () =>
    expect(read(swaps([{ premium: "$1" }, { premium: "1 €" }])).warnings[0].detail).toMatch(/^Row 3.*currency/));
});

describe("dates", () => {
  const term = (start, end) => read(swaps({ start, end })).deals.flatMap(({ from, to }) => [from, to]);

  test.each([
    ["4/1/2027", "9/30/2027"],
    ["01/04/27", "30/09/27"],
    ["1.4.2027", "30.9.2027"],
    ["04-01-2027 0:00", "9/30/2027 12:00:00 AM"],
    ["1-Apr-27", "Sep 30, 27"],
    ["2027/4/1", "2027.09.30"],
    ["2027-04-01 00:00:00", "20270930"],
  ])("%s to %s", (start, end) => expect(term(start, end)).toEqual(["2027-04-01", "2027-09-30"]));

  test("a term may be in months", () => expect(term("Jan-27", "CLZ27")).toEqual(["2027-01", "2027-12"]));

  test.each([
    ["1/1/2027", "6/7/2027", /"end": "6\/7\/2027" could be 2027-07-06 or 2027-06-07/],
    [
      "13/1/2027",
      "6/30/2027",
      /"end": .* the month first, but "13\/1\/2027" in row 2, column "start", has the day first/,
    ],
    ["1/1/2027", "31/2/2027", /"end": .*exists/],
    ["46388", "2027-12", /"start": .*serial/],
    ["27-Jan", "2027-12", /"start": /],
    ["2027-01-01 17:00", "2027-12", /"start": .*time of day/],
  ])("%s to %s is refused", (start, end, words) => expect(refused(swaps({ start, end }))).toMatch(words));

  test("a month's first day settles the order, and no other day is a month", () => {
    const curve = (...months) => `asset,month,price\n${months.map((month) => `A,${month},70`).join("\n")}`;
    const months = (...texts) => read(curve(...texts)).market.assets.A.contracts.map(({ month }) => month);
    expect(months("1/1/2027", "2/1/2027")).toEqual(["2027-01", "2027-02"]);
    expect(months("1/1/2027", "1/2/2027", "1-Mar-27")).toEqual(["2027-01", "2027-02", "2027-03"]);
    expect(refused(curve("2/1/2027", "1/3/2027"))).toContain("write them all one way");
    // What a spreadsheet makes of Feb-27, typed in 2026.
    expect(refused(curve("2/27/2026"))).toContain("is not a month");
  });
});

describe("legs", () => {
  const table = (legs) => swaps({ asset: undefined, legs });

  test.each([
    ["42 RBOB - WTI", { RBOB: 42, WTI: -1 }],
    ["-WTI + 0,5 * Brent dated − 2 x WTI-MID", { WTI: -1, "Brent dated": 0.5, "WTI-MID": -2 }],
    ["60% A + 40% B", { A: 0.6, B: 0.4 }],
    ["- 1 380 CST", { "380 CST": -1 }],
  ])("%s", (text, weights) =>
    expect(read(table(text)).deals[0].legs).toEqual(
      Object.entries(weights).map(([asset, weight]) => ({ asset, weight })),
    ),
  );

  test.each([
    "42 RBOB -WTI",
    "RBOB- WTI",
    "A - - B",
    "A -",
    "A + 5",
    "2/3 A - B",
    "A * 42 - B",
    "A / 2",
    "2 (A - B)",
    "1,500 A",
  ])("%s is refused", (text) => expect(refused(table(text))).toMatch(/^Row 2, column "legs": /));
});
