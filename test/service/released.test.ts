import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { dealsAsCsv, implied, price, priceBatch, priceDeals, priceScenarios, readSheet } from "../../src/index.js";
import { example, fixture, near } from "../support/requests.js";

const library = { dealsAsCsv, implied, price, priceBatch, priceDeals, priceScenarios, readSheet };

/** The same fields, no more and no fewer, with the same text, and numbers that differ by rounding alone. */
function expectSame(found, wanted, path, notional = 1) {
  // An estimate also allows for a far exercise boundary, so it may be larger. It must still meet the default tolerance.
  if (path.endsWith("/errorEstimate")) {
    expect(found, path).toBeGreaterThanOrEqual((1 - 1e-6) * wanted - 1e-13 * notional);
    expect(found, path).toBeLessThanOrEqual(Math.min(2 * wanted + 1e-13 * notional, 1e-4 * notional));
  } else if (typeof wanted === "number")
    near(found, wanted, (/gamma/.test(path) ? 1e-6 : 1e-9) * Math.abs(wanted) + 1e-13 * notional, path);
  else if (typeof wanted !== "object") expect(found, path).toBe(wanted);
  else {
    expect(Object.keys(found).sort(), path).toEqual(Object.keys(wanted).sort());
    if (wanted.errorEstimate !== undefined) near(found.price, wanted.price, wanted.errorEstimate, path);
    for (const key of Object.keys(wanted))
      expectSame(
        found[key],
        wanted[key],
        `${path}/${key}`,
        wanted.notional ?? wanted.results?.[0].notional ?? notional,
      );
  }
}

// The fixture holds the answers of release 5d2796d to its own examples.
test.each(fixture("released"))("the released answer to $id", ({ call, request, response }) =>
  expectSame(library[call](request), response, ""),
);

/** Every field that was there, with the same text and the same number but for rounding. There may be more fields. */
function expectKept(found, wanted, path, slack = 0) {
  if (typeof wanted === "number") near(found, wanted, 1e-9 * Math.abs(wanted) + slack, path);
  else if (typeof wanted !== "object" || wanted === null) expect(found, path).toBe(wanted);
  else {
    if (Array.isArray(wanted)) expect(found, path).toHaveLength(wanted.length);
    // The value of a zero-cost deal is all rounding.
    for (const key of Object.keys(wanted))
      expectKept(
        found[key],
        wanted[key],
        `${path}/${key}`,
        key === "value" && "errorEstimate" in wanted ? 1e-6 : 1e-12,
      );
  }
}

// The fixture holds the answers of release 39147fa to the examples that it added: deals, tables and smiles among them.
test.each(fixture("released-39147fa"))("the answer of release 39147fa to $id", ({ call, request, response }) =>
  expectKept(library[call](request), response, ""),
);

const examples = readdirSync(new URL("../../examples", import.meta.url)).filter((file) => file.endsWith(".json"));
test.each(examples)("the example %s raises no warning", (file) => {
  const request = example(file.slice(0, -5));
  const calls = { solveFor: "implied", deals: "priceDeals", scenarios: "priceScenarios", trades: "priceBatch" };
  const call = Object.entries(calls).find(([field]) => request[field])?.[1] ?? "price";
  const answer = JSON.stringify(library[call](request));
  expect(new Set(answer.match(/"(warnings|error)":(\[\]|.{1,200})/g))).toEqual(new Set(['"warnings":[]']));
});
