// paper.json holds the seven tables of Le Floc'h (2025). The other fixtures were priced by an independent implementation.
import { describe, expect, test } from "vitest";
import { price } from "../../src/index.js";
import { fixture, near, refusalOf, warningCodes } from "../support/requests.js";

const cases = ["paper", "trades", "generated", "futures", "smile", "inputs"].flatMap(fixture);
const having = (field) => cases.filter((item) => item.expect[field] !== undefined);

describe("orders 0 to 3", () => {
  test.each(having("orders"))("$id", ({ request, expect: wanted }) => {
    for (const [proxy, orders] of Object.entries({ geometric: wanted.orders, levy: wanted.levyOrders ?? [] }))
      for (const [order, value] of orders.entries()) {
        const response = price({ ...request, method: { name: "expansion", order, proxy } });
        near(response.price, value, wanted.ordersTolerance, `${proxy} order ${order}`);
        expect(response.orders[order]).toBe(response.price);
      }
  });
});

describe("the default method", () => {
  test.each(having("price"))("$id", ({ request, expect: wanted }) => {
    const response = price(request);
    near(response.notional, wanted.notional, 1e-6 * (1 + wanted.notional), "notional");
    near(response.price, wanted.price, response.errorEstimate + wanted.uncertainty, "price");
    expect(warningCodes(response).includes("tolerance-not-met")).toBe(response.errorEstimate > response.tolerance);
    expect(price({ ...request, method: response.method }).price).toBe(response.price);
  });
});

describe("Greeks", () => {
  test.each(having("greeks"))("$id", ({ request, expect: wanted }) => {
    const { greeks } = price({ ...request, greeks: true, method: wanted.greeksMethod });
    for (const [path, [value, tolerance]] of Object.entries(wanted.greeks))
      near(
        path.split("/").reduce((node, key) => node[key], greeks),
        value,
        tolerance,
        path,
      );
  });
});

describe("warnings", () => {
  test.each(having("warnings"))("$id", ({ request, expect: { warnings } }) =>
    expect([...new Set(warningCodes(price(request)))].sort()).toEqual(warnings.toSorted()),
  );
});

describe("refusals", () => {
  test.each(having("status"))("$id", ({ request, expect: { status, code, mentions } }) => {
    const problem = refusalOf(() => price(request));
    expect(problem).toMatchObject({ status, code });
    for (const word of mentions) expect(JSON.stringify(problem.errors)).toContain(word);
  });
});
