import { readFileSync } from "node:fs";
import erfc from "@stdlib/math-base-special-erfc";
import { expect } from "vitest";
import { PricingError, price } from "../../src/index.js";

const read = (path) => JSON.parse(readFileSync(new URL(path, import.meta.url), "utf8"));
export const fixture = (name) => read(`../fixtures/${name}.json`);
export const example = (name) => read(`../../examples/${name}.json`);

/** A copy of `value` after `change` has been at it. */
export function edited(value, change) {
  const copy = JSON.parse(JSON.stringify(value));
  change(copy);
  return copy;
}

export function near(actual, expected, tolerance, what = "value") {
  expect(Math.abs(actual - expected), `${what} is ${actual}, expected ${expected}`).toBeLessThanOrEqual(tolerance);
}

export function refusalOf(call) {
  try {
    call();
  } catch (error) {
    if (error instanceof PricingError) return error.problem;
    throw error;
  }
  throw new Error("The request was not refused");
}

export const warningCodes = ({ warnings }) => warnings.map(({ code }) => code);

export const cdf = (x) => erfc(-x / Math.SQRT2) / 2;
export const pdf = (x) => Math.exp((-x * x) / 2) / Math.sqrt(2 * Math.PI);

/** Black's undiscounted price; `sign` is 1 for a call. */
export function black(forward, strike, variance, sign = 1) {
  const d1 = (Math.log(forward / strike) + variance / 2) / Math.sqrt(variance);
  return sign * (forward * cdf(sign * d1) - strike * cdf(sign * (d1 - Math.sqrt(variance))));
}

/** One option on futures that all expire together, at a rate of zero. Each asset is [weight, forward, volatility]. */
export function european(assets, strike, { expiry = 1, correlation = undefined, type = "call" } = {}) {
  const name = (k) => "ABCDEFGHIJ"[k];
  return {
    option: { type, strike, expiry, legs: assets.map(([weight], k) => ({ asset: name(k), weight })) },
    market: {
      rate: 0,
      assets: Object.fromEntries(assets.map(([, forward, volatility], k) => [name(k), { forward, volatility }])),
      correlation,
    },
  };
}

/** Every number in a response, at any depth. */
export function numbersIn(value) {
  if (typeof value === "number") return [value];
  return typeof value === "object" && value !== null ? Object.values(value).flatMap(numbersIn) : [];
}

/** Sets the value at each JSON Pointer, in a copy. */
export const withValues = (request, values) =>
  edited(request, (copy) => {
    for (const [pointer, value] of Object.entries(values)) {
      const keys = pointer.split("/").slice(1);
      const last = keys.pop();
      keys.reduce((node, key) => node[key], copy)[last] = value;
    }
  });

/** The call must be refused with that code, at or under that pointer, with those words in its mend. */
export function expectRefusal(call, code, pointer, words) {
  const problem = refusalOf(call);
  expect([problem.code, problem.errors[0].pointer.slice(0, pointer.length)]).toEqual([code, pointer]);
  expect(problem.errors[0].detail).toContain(words);
}

export const curve = (...pairs) => pairs.map(([date, value]) => ({ date, value }));
export const observationsOf = (request) => price({ ...request, explain: true }).explanation.observations;
