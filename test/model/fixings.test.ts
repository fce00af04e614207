// Which series a past date's fixing is read from.
import { describe, expect, test } from "vitest";
import { price, priceScenarios } from "../../src/index.js";
import { curve, expectRefusal, warningCodes } from "../support/requests.js";

const X = "/market/assets/X";

/** It pays the mean of the dates' fixings. */
const request = (dates, quotes, leg = {}, more = {}) => ({
  option: {
    type: "call",
    strike: 0,
    expiry: "2027-05-14",
    legs: [{ asset: "X", weight: 1, ...leg }],
    averaging: { dates },
  },
  market: { valuationDate: "2027-05-10", rate: 0, assets: { X: quotes }, ...more },
});

describe("while a contract is the prompt one", () => {
  // WTI's May contract last trades on 20 April.
  const dates = ["2027-04-19", "2027-04-20"];
  const wti = (own, asset) => ({
    product: "NYMEX:CL",
    fixings: curve(...asset),
    contracts: own && [{ month: "2027-05", fixings: curve(...own) }],
  });
  const both = wti(
    [[dates[0], 10]],
    [
      [dates[0], 20],
      [dates[1], 40],
    ],
  );

  test("a leg reads its own series first, and the other where that lacks a date", () => {
    expect(price(request(dates, both, { contract: "2027-05" })).price).toBe(25);
    expect(price(request(dates, both)).price).toBe(30);
    expect(price(request(dates, wti([[dates[1], 10]], [[dates[0], 20]]))).price).toBe(15);
  });

  test("before any estimate, and with a product though it is no longer listed", () => {
    const found = price(request(dates, both, { contract: "2027-05" }, { missingFixings: "previous" }));
    expect([found.price, found.warnings]).toEqual([25, []]);
    expect(price(request(dates, { ...both, contracts: [] }, { contract: "2027-05" })).price).toBe(30);
  });

  test("and under a later date too", () => {
    const quotes = { ...both, contracts: [{ month: "2027-05", price: 70, volatility: 0.3 }] };
    const { option, market } = request(dates, quotes, { contract: "2027-05" }, { valuationDate: "2027-04-01" });
    const { scenarios } = priceScenarios({
      trades: [{ id: 1, option }],
      market,
      scenarios: [{ id: 1, date: "2027-04-21" }],
    });
    expect(scenarios[0].results[0].price).toBe(30);
  });

  test("but not where a list with no product may have dropped the contract before", () => {
    const contracts = [
      { month: "2027-05", lastTrade: "2027-04-20", fixings: curve(["2027-03-01", 5], [dates[0], 10]) },
    ];
    expect(price(request([dates[0]], { contracts })).price).toBe(10);
    expectRefusal(() => price(request(["2027-03-01"], { contracts })), "missing-fixing", `${X}/fixings`, "2027-03-01");
  });
});

test("on Brent's expiry day the new contract's fixing comes first, and the asset's is read with a warning", () => {
  const brent = (own) => ({
    product: "ICE:B",
    fixings: curve(["2027-04-29", 80], ["2027-04-30", 82]),
    contracts: [{ month: "2027-07", fixings: own }],
  });
  const read = (date, own) => price(request([date], brent(own)));
  expect(read("2027-04-29")).toMatchObject({ price: 80, warnings: [] });
  expect(read("2027-04-30", curve(["2027-04-30", 78]))).toMatchObject({ price: 78, warnings: [] });
  const doubted = read("2027-04-30");
  expect([doubted.price, warningCodes(doubted)]).toEqual([82, ["fixing-ambiguous"]]);
  expect(doubted.warnings[0].detail).toContain("2027-07");
});

test("with no calendar at all, a missing fixing's refusal names calendar first", () => {
  const week = { from: "2027-03-25", to: "2027-03-26", frequency: "daily" };
  const fixings = curve(["2027-03-25", 70]);
  expectRefusal(
    () => price(request(week, { fixings })),
    "missing-fixing",
    `${X}/fixings`,
    "2027-03-26: if that was a holiday, give the asset its calendar",
  );
  expect(price(request(week, { fixings, calendar: "NYMEX" })).price).toBe(70);
});
