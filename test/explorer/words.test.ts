import { expect, test } from "vitest";
import { adviceOn, placeOf } from "../../explorer/words.js";
import { priceDeals } from "../../src/index.js";
import { edited, example } from "../support/requests.js";

function problemOf(request) {
  try {
    return priceDeals(request).results.find((result) => result.error).error;
  } catch (error) {
    return error.problem;
  }
}

const earlier = ({ market }, assets) => ({ ...market, valuationDate: "2026-12-01", assets });

test.each([
  ["Enter the valuation date", ({ market }) => delete market.valuationDate],
  ["Enter an interest rate", ({ market }) => delete market.rate],
  ["no prices for WAHA.", ({ market }) => delete market.assets.WAHA],
  ["no prices for WTI at the last close", (book) => (book.previous = earlier(book, {}))],
  ["WTI has days that have already fixed", ({ market }) => (market.valuationDate = "2027-01-12")],
  ["Its curve runs from 2027-02 to 2027-04", ({ market }) => market.assets.WTI.contracts.splice(3)],
  ["WTI 2027-03 has no volatility", ({ market }) => delete market.assets.WTI.contracts[1].volatility],
  ["WTI 2027-03 has no price", ({ market }) => delete market.assets.WTI.contracts[1].price],
  ["NG 2027-04 has no last trading day", ({ market }) => delete market.assets.NG.product],
  ["WTI needs a decorrelation", ({ market }) => delete market.assets.WTI.decorrelation],
  ["Deal extendible-tail is past its exercise date", ({ deals }) => (deals[8].exercise.date = "2026-12-01")],
  [
    "Enter their correlation",
    ({ deals }) => {
      const { asset, ...collar } = deals[0];
      deals[0] = { ...collar, legs: [asset, "PROPANE"].map((name) => ({ asset: name, weight: 1 })) };
    },
    ({ market }) => market.assets.PROPANE.contracts.map((one) => (one.volatility = 0.3)),
  ],
])("the service's refusal is told as: %s", (words, ...edits) => {
  const request = edits.reduce((book, edit) => edited(book, edit), { ...example("producer-book"), scenarios: [] });
  expect(adviceOn(request, problemOf(request))).toContain(words);
});

test("a value that is wrong keeps the service's message, after its place in words", () => {
  const request = edited(example("producer-book"), ({ deals }) => (deals[2].paymentLag = -1));
  const problem = problemOf(request);
  expect(adviceOn(request, problem)).toBeUndefined();
  expect(placeOf(request, problem.errors[0].pointer)).toBe("Deal midland-basis, payment lag");
});
