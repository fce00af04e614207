import { describe, expect, test } from "vitest";
import { price } from "../../src/index.js";
import { parseDay } from "../../src/market/time/dates.js";
import { calendarMonth } from "../../src/schema/common.js";
import { periodDealSchema } from "../../src/schema/deal.js";
import { reader } from "../../src/schema/reader.js";
import {
  black,
  curve,
  european,
  example,
  expectRefusal,
  near,
  refusalOf,
  warningCodes,
  withValues,
} from "../support/requests.js";

const crack = example("crack-spread-average");
const withValue = (request, pointer, value) => withValues(request, { [pointer]: value });

const DATES = "/option/legs/0/averaging/dates";

describe("spellings that mean the same", () => {
  test.each([
    ["/option/type", " Call"],
    ["/option/strike", "2e1"],
    ["/option/expiry", "2027/03/31"],
    ["/option/expiry", "2027-03-31T00:00:00+09:00"],
    ["/option/expiry", "2027-03-31 00:00:00.0000000"],
    ["/option/expiry", String(100 / 365)],
    ["/option/expiry", "31 Mar 2027"],
    ["/option/expiry", "31-MAR-2027"],
    ["/option/expiry", "31mar2027"],
    ["/option/expiry", "March 31, 2027"],
    ["/option/payment", "7 April 2027"],
    ["/market/valuationDate", "20261221"],
    [DATES, { month: "2027-03", calendar: "nymex", from: null, to: null, frequency: null, count: null }],
    [DATES, { month: "Mar 2027", holidays: ["26-Mar-2027"] }],
    [DATES, { month: "202703", calendar: "NYSE + ICE" }],
    [`${DATES}/frequency`, "DAILY"],
    [`${DATES}/count`, null],
    [`${DATES}/holidays/0`, "20270326"],
    ["/method", { name: "Expansion", order: "3", proxy: "GEOMETRIC", seed: null }],
    ["/market/correlation/matrix/0/0", 1 + 1e-9],
    ["/greeks", null],
  ])("%s as %j", (pointer, value) => expect(price(withValue(crack, pointer, value))).toEqual(price(crack)));

  test("a matrix that is asymmetric or indefinite by rounding", () => {
    const at = (a, b) =>
      price(
        european(
          [
            [1, 30, 0.3],
            [1, 30, 0.3],
            [1, 30, 0.3],
          ],
          90,
          {
            correlation: {
              assets: ["A", "B", "C"],
              matrix: [
                [1, a, a],
                [b, 1, a],
                [b, b, 1],
              ],
            },
          },
        ),
      );
    near(at(-0.5 - 1e-8, -0.5 - 5e-9).price, at(-0.5, -0.5).price, 1e-6);
    expect(refusalOf(() => at(-0.500001, -0.500001)).code).toBe("invalid-correlation");
  });

  test("the request is left as it was", () => {
    const request = withValue(crack, "/option/type", "CALL");
    const before = structuredClone(request);
    price(request);
    expect(request).toEqual(before);
  });
});

describe("months", () => {
  const readMonth = reader(calendarMonth);
  const readFrom = reader(periodDealSchema.shape.from);

  test.each(
    "J27|CLJ27|CLJ2027|clj27|CL J27|6EJ27|Apr-27|Apr '27|Apr’27|APR 27|april27|04/2027|4.2027|202704|2027/04".split(
      "|",
    ),
  )("%s is April 2027", (text) => expect([readMonth(text), readFrom(text)]).toEqual(["2027-04", "2027-04"]));

  test("a term in epoch milliseconds is refused with the mend for pandas", () =>
    expectRefusal(() => readFrom(1798761600000), "invalid-request", "", 'date_format="iso"'));

  test("each code and each name is its month, though a name may end in another's code", () => {
    const months = Array.from({ length: 12 }, (_, k) => `2027-${String(k + 1).padStart(2, "0")}`);
    expect([..."FGHJKMNQUVXZ"].map((code) => readMonth(`NG${code}27`))).toEqual(months);
    expect("JAN FEB MAR APR MAY JUN JUL AUG SEP OCT NOV DEC".split(" ").map((name) => readMonth(`${name}27`))).toEqual(
      months,
    );
  });

  test.each(["2027-04-01", "2027-04-01T00:00:00.000", "1 Apr 2027", "20270401"])(
    "%s is a month only where a date cannot stand",
    (text) => expect([readMonth(text), readFrom(text)]).toEqual(["2027-04", "2027-04-01"]),
  );

  test.each(
    "2027-04-02|2027-04-01T09:00|27-Apr|04/27|13/2027|CLJ7|1Q27|2H27|Q1 27|CAL27|WIN27|SUM-27|MRZ27|juin-27|Agu27".split(
      "|",
    ),
  )("%s is refused", (text) => expectRefusal(() => readMonth(text), "invalid-request", "", "YYYY-MM"));
});

describe("refusals name the field and the mend", () => {
  test.each([
    ["/option/strike", "1,5", "invalid-request", "decimal point"],
    ["/option/strike", "", "invalid-request", "decimal point"],
    ["/option/strike", null, "invalid-request", "required"],
    ["/option/type", "straddle", "invalid-request", "call, put"],
    ["/option/expiry", "2027-03-31T17:00:00Z", "invalid-request", "midnight"],
    ["/option/expiry", "2027-02-30", "invalid-request", "exists"],
    ["/option/expiry", "31 Feb 2027", "invalid-request", "exists"],
    ["/option/expiry", "31-Mar-27", "invalid-request", "YYYY-MM-DD"],
    ["/option/expiry", "31 Mai 2027", "invalid-request", "YYYY-MM-DD"],
    ["/option/expiry", "Mar 2027", "invalid-request", "YYYY-MM-DD"],
    ["/market/rate", undefined, "invalid-request", "discountFactors"],
    ["/market/assets/WTI/forward", 0, "invalid-request", "above zero"],
    ["/option/expiry", "46477", "invalid-request", "serial"],
    ["/option/expiry", 1806451200000, "invalid-request", 'date_format="iso"'],
    ["/market/valuationDate", 1797811200000, "invalid-request", 'date_format="iso"'],
    [DATES, { month: "1803859200000" }, "invalid-request", 'date_format="iso"'],
    ["/market/rate", 1797811200000, "invalid-request", "percentage"],
    ["/option/expiry", "2207-03-31", "invalid-request", "100 years"],
    ["/option/legs", [], "invalid-request", ">=1"],
    ["/option/multiplicativeStrike", 0, "invalid-request", ">0"],
    ["/option/payment", "2027-03-30", "invalid-schedule", "before expiry"],
    ["/option/legs/0/averaging/weights", [1], "invalid-schedule", "22 dates"],
    [DATES, { from: 0.2, to: 0.1, count: 3 }, "invalid-schedule", "swap"],
    [DATES, { from: 0.1, to: 0.2, count: 1 }, "invalid-schedule", "raise count"],
    [DATES, { from: 0.1, to: 0.2, count: 2.9999999999999996 }, "invalid-request", "whole"],
    [DATES, { from: "2027-03-06", to: "2027-03-07", frequency: "daily" }, "invalid-schedule", "no business day"],
    [`${DATES}/count`, 3, "invalid-request", "not a field"],
    ["/market/valuationDate", undefined, "invalid-request", "valuationDate"],
    ["/market/rate", 5, "invalid-request", "percentage"],
    ["/market/assets/WTI/spot", 74, "invalid-request", "keep one"],
    ["/market/assets/WTI/dividendYield", 0.02, "invalid-request", "remove"],
    ["/market/assets/WTI/volatility", undefined, "invalid-request", "add its volatility"],
    ["/market/assets/WTI/volatility", curve([1, 30]), "invalid-request", "percentage"],
    ["/market/assets/WTI/forward", curve([1, 70], ["2027-12-21", 71]), "invalid-curve", "two values"],
    ["/market/assets/WTI/fixings", curve([-1, 70], [-1 + 1e-10, 71]), "invalid-request", "two values"],
    ["/market/correlation", -0.6, "invalid-correlation", "semidefinite"],
    ["/market/correlation", 82, "invalid-request", "percentage"],
    ["/market/correlation/assets", ["RBOB", "ULSD", "CL"], "invalid-correlation", "not in the matrix"],
    ["/market/correlation/matrix", [[1]], "invalid-correlation", "3 rows"],
    ["/market/correlation/matrix/1/0", 0.8, "invalid-correlation", "symmetric"],
    ["/market/correlation/matrix/1/1", 0.09, "invalid-correlation", "covariances"],
    ["/method", { name: "kirk" }, "invalid-request", "kirk"],
    ["/method", { name: "auto", order: 2 }, "invalid-request", "not a field"],
    ["/greeks", ["vanna"], "invalid-request", "delta, gamma"],
    ["/tolerance", 0, "invalid-request", ">0"],
  ])("%s as %j", (pointer, value, code, mend) =>
    expectRefusal(() => price(withValue(crack, pointer, value)), code, pointer, mend),
  );

  test("a paid option is expired, though the market has dropped its asset", () => {
    const paid = withValues(european([[1, 100, 0.3]], 100, { expiry: -0.1 }), { "/market/assets": {} });
    expectRefusal(() => price(paid), "expired", "/option/expiry", "drop it");
  });

  test("a figure beyond a double", () => {
    expect(refusalOf(() => price(withValue(crack, "/option/quantity", 1e308))).code).toBe("not-computable");
    expect(refusalOf(() => price({ ...crack, option: { ...crack.option, strike: Number.NaN } })).code).toBe(
      "invalid-request",
    );
  });

  test("too many assets or observations", () => {
    for (const limits of [{ maxAssets: 2 }, { maxObservations: 65 }])
      expect(refusalOf(() => price(crack, limits)).code).toBe("limit-exceeded");
    expect(price(crack, { maxAssets: 3, maxObservations: 66 })).toEqual(price(crack));
  });
});

describe("schedules", () => {
  test.each([
    ["daily", "2027-03-25", "2027-03-30", ["2027-03-26", "2027-03-27", "2027-03-26"], "03-25 03-29 03-30"],
    ["weekly", "2027-04-24", "2027-05-14", [], "04-23 05-03 05-07 05-14"],
    ["monthly", "2027-01-30", "2027-04-29", [], "01-29 02-26 03-30"],
    ["monthly", "2027-02-28", "2027-05-31", ["2027-05-31"], "02-26 03-31 04-30 05-28"],
    ["monthly", "2027-01-01", "2027-02-01", ["2027-01-01"], "01-04 02-01"],
  ])("%s from %s to %s", (frequency, from, to, holidays, wanted) => {
    const dates = { from, to, frequency, holidays };
    const option = {
      type: "call",
      strike: 70,
      expiry: "2027-12-31",
      legs: [{ asset: "WTI", weight: 1, averaging: { dates } }],
    };
    const { observations } = price({ option, market: crack.market, explain: true }).explanation;
    expect(observations.map(({ date }) => date.slice(5)).join(" ")).toBe(wanted);
    const limited = (maxObservations) => () => price({ option, market: crack.market }, { maxObservations });
    expect(limited(observations.length)).not.toThrow();
    expect(refusalOf(limited(observations.length - 1)).code).toBe("limit-exceeded");
  });

  test("days are counted as the platform's calendar counts them", () => {
    for (let day = -30_000; day < 90_000; day += 13)
      expect(parseDay(new Date(day * 864e5).toISOString().slice(0, 10))).toBe(day);
  });

  test("a date that occurs twice counts twice, and weights are used as given", () => {
    const at = (averaging) => price(withValue(european([[1, 100, 0.3]], 100), "/option/legs/0/averaging", averaging));
    near(at({ dates: [1, 0.5, 1 - 1e-10] }).price, at({ dates: [0.5, 1], weights: [1 / 3, 2 / 3] }).price, 1e-8);
    const doubled = at({ dates: [1], weights: [2] });
    near(doubled.price, black(200, 100, 0.09), 1e-11);
    expect(warningCodes(doubled)).toEqual(["weights-not-normalised"]);
  });
});

describe("curves", () => {
  test("each interpolates as documented", () => {
    const assets = { A: { forward: curve([2, 121], [0, 100]), volatility: curve([0, 0.9], [0.5, 0.2], [1.5, 0.3]) } };
    const response = price({
      option: european([[1]], 100).option,
      market: { rate: curve([0.5, 0.02], [1.5, 0.04]), assets },
    });
    near(response.price, Math.exp(-0.035) * black(110, 100, (0.02 + 0.135) / 2), 1e-11);
    expect(response.warnings).toEqual([]);
  });

  test("a forward outside its pillars is flat, with a warning", () => {
    const response = price(european([[1, curve([0.2, 90], [0.5, 100]), 0.3]], 100));
    near(response.price, black(100, 100, 0.09), 1e-11);
    expect(warningCodes(response)).toEqual(["curve-extrapolated"]);
  });
});

test("the explanation adds up to the sum that was priced", () => {
  const { observations, discountFactor, proxy } = price(example("seasoned-asian-spread")).explanation;
  expect(observations[0]).toEqual({ asset: "BRENT", date: "2026-10-30", time: -52 / 365, weight: 0.2, fixing: 80.1 });
  near(
    observations.reduce((sum, { weight, forward, fixing }) => sum + weight * (forward ?? fixing), -4),
    proxy.positive - proxy.negative,
    1e-12,
  );
  near(discountFactor, Math.exp((-0.04 * 67) / 365), 1e-15);
});
