// Currencies, dividends, shifts, discount factors, repair, the morning of a fixing, and slips.
import { describe, expect, test } from "vitest";
import { implied, price, priceBatch } from "../../src/index.js";
import { Market } from "../../src/market/market.js";
import { resolveTrade } from "../../src/model/resolve.js";
import { day } from "../support/markets.js";
import {
  black,
  curve,
  european,
  expectRefusal,
  near,
  observationsOf,
  refusalOf,
  warningCodes,
  withValues,
} from "../support/requests.js";

const S = "/market/assets/S";
const FX = "/market/assets/FX";
const LEG = "/option/legs/0";
const share = {
  option: { type: "call", strike: 100, expiry: day(365), legs: [{ asset: "S", weight: 1 }] },
  market: { valuationDate: day(0), rate: 0.04, assets: { S: { spot: 100, dividendYield: 0.01, volatility: 0.2 } } },
};
const foreign = (conversion) =>
  withValues(share, {
    [`${S}/currency`]: "FX",
    [FX]: { spot: 1.1, dividendYield: 0.06, volatility: 0.1 },
    [`${LEG}/conversion`]: conversion,
    "/market/correlation": 0.3,
  });
const call = (forward, variance, strike = 100) => Math.exp(-0.04) * black(forward, strike, variance);

describe("closed forms", () => {
  test("a quanto grows at the foreign rate, less the covariance", () =>
    near(price(foreign("quanto")).price, call(100 * Math.exp(0.06 - 0.01 - 0.006), 0.04), 1e-11));

  test("a daily conversion is a home asset with the joint volatility", () =>
    near(price(foreign("daily")).price, call(110 * Math.exp(0.03), 0.04 + 0.01 + 0.012), 1e-11));

  test("a currency's forwards imply the same foreign rate as its yield", () => {
    const forward = curve([day(0), 1.1], [day(730), 1.1 * Math.exp(-0.04)]);
    near(
      price(withValues(foreign("quanto"), { [FX]: { forward, volatility: 0.1 } })).price,
      price(foreign("quanto")).price,
      1e-11,
    );
  });

  test("a share converted daily, against its own currency, is an exchange option", () => {
    const request = withValues(foreign("daily"), {
      "/option/legs/1": { asset: "FX", weight: -95 },
      "/option/strike": 0,
    });
    near(price(request).price, call(110 * Math.exp(0.03), 0.04, 95 * 1.1 * Math.exp(-0.02)), 1e-11);
  });

  test("cash dividends count from after today up to the observation, and add up on one date", () => {
    const dividends = curve([day(0), 9], [day(73), 1], [day(73), 1], [day(365), 3], [day(366), 900]);
    const wanted = call(100 * Math.exp(0.03) - 2 * Math.exp(0.024) - 3, 0.04);
    near(price(withValues(share, { [`${S}/dividends`]: dividends })).price, wanted, 1e-11);
    const onTheMorning = withValues(share, { [`${S}/dividends`]: dividends.slice(0, 1), "/market/hoursToClose": 6 });
    expect(price(onTheMorning)).toEqual(price(withValues(share, { "/market/hoursToClose": 6 })));
  });

  test("a shifted curve is log-linear after the shift, and a quanto's factor multiplies that", () => {
    const values = {
      [S]: { forward: curve([0, -4], [2, 5]), shift: 20, volatility: 0.2, currency: "FX" },
      "/option/strike": -1,
    };
    near(price(withValues(foreign("quanto"), values)).price, call(20 * Math.exp(-0.006), 0.04, 19), 1e-12);
  });

  test("discount factors are zero rates, which rho shifts and theta holds", () => {
    const rate = curve([0.5, 0.05], [2, 0.03]);
    const discountFactors = [
      ...curve([0, 1]),
      ...rate.map(({ date, value }) => ({ date, value: Math.exp(-value * date) })),
    ];
    const [byRates, byFactors] = [
      { "/market/rate": rate },
      { "/market/rate": undefined, "/market/discountFactors": discountFactors },
    ].map((values) => price(withValues(share, { ...values, "/greeks": true })));
    near(byFactors.price, byRates.price, 1e-12);
    for (const name of ["rho", "theta"]) near(byFactors.greeks[name], byRates.greeks[name], 1e-11);
  });

  test("on the morning of a conversion, each of the two prices is open until its own fixing is given", () => {
    const morning = (values) =>
      price(
        withValues(foreign("daily"), {
          "/option/expiry": day(0),
          "/option/strike": 110,
          "/market/hoursToClose": 12,
          ...values,
        }),
      ).price;
    const t = 0.5 / 365;
    const fixed = {
      price: { [`${S}/fixings`]: curve([day(0), 100.2]) },
      rate: { [`${FX}/fixings`]: curve([day(0), 1.101]) },
    };
    const discount = Math.exp(-0.04 * t);
    near(morning({}), discount * black(110 * Math.exp(0.03 * t), 110, 0.062 * t), 1e-12);
    near(morning(fixed.price), discount * black(100.2 * 1.1 * Math.exp(-0.02 * t), 110, 0.01 * t), 1e-12);
    near(morning(fixed.rate), discount * black(1.101 * 100 * Math.exp(0.05 * t), 110, 0.04 * t), 1e-12);
    near(morning({ ...fixed.price, ...fixed.rate }), discount * (100.2 * 1.101 - 110), 1e-12);
  });
});

describe("the past", () => {
  const seasoned = (values) =>
    withValues(share, { "/option/averaging": { dates: [day(-7), day(-1), day(0), day(30)] }, ...values });
  const fixingsOf = (request) => observationsOf(request).map(({ fixing }) => fixing);

  test("pastAverage stands for the days before today, and for no more", () => {
    const request = seasoned({ [`${LEG}/pastAverage`]: 97, [`${S}/fixings`]: curve([day(-1), 50], [day(0), 101]) });
    expect(fixingsOf(request)).toEqual([97, 97, 101, undefined]);
  });

  test("a missing fixing may be the latest of the five days before, with a warning", () => {
    const at = (ago) =>
      seasoned({ "/market/missingFixings": "previous", [`${S}/fixings`]: curve([day(-7), 96], [day(-ago), 98]) });
    expect(fixingsOf(at(6))).toEqual([96, 98, undefined, undefined]);
    expect(price(at(6)).warnings).toEqual([{ code: "fixing-estimated", detail: expect.stringContaining(day(-1)) }]);
    expectRefusal(() => price(at(8)), "missing-fixing", `${S}/fixings`, day(-1));
  });

  test("evenly spaced dates stay on their days when there are hours to the close", () => {
    const dates = { from: day(-2), to: day(2), count: 5 };
    const request = seasoned({
      "/option/averaging/dates": dates,
      "/market/hoursToClose": 6,
      [`${S}/fixings`]: curve([day(-2), 96], [day(-1), 98]),
    });
    expect(observationsOf(request).map(({ date }) => date)).toEqual([-2, -1, 0, 1, 2].map(day));
  });

  test.each([
    [1000, {}, true],
    [10, {}, true],
    [-98, {}, true],
    [11, {}, false],
    [0, { [`${S}/shift`]: 50 }, false],
  ])("a fixing of %d beside a spot of 100", (value, more, warns) => {
    const request = seasoned({ [`${S}/fixings`]: curve([day(-7), 96], [day(-1), value], [day(-3), 0]), ...more });
    expect(warningCodes(price(request))).toEqual(warns ? ["unusual-input"] : []);
  });

  test("a fixing on a closed day warns only inside a daily schedule, and if no leg observes it", () => {
    const daily = { from: day(-3), to: day(10), frequency: "daily" };
    const codes = (values) =>
      warningCodes(
        price(
          seasoned({
            "/option/averaging/dates": daily,
            [`${S}/fixings`]: curve([day(-3), 96], [day(-2), 97]),
            ...values,
          }),
        ),
      );
    expect(codes({})).toEqual(["fixing-unused"]);
    expect(codes({ "/market/valuationDate": day(-1), "/option/averaging/dates/from": day(-2) })).toEqual([
      "fixing-unused",
    ]);
    expect(codes({ "/option/averaging/dates": { ...daily, frequency: "weekly" } })).toEqual([]);
    expect(codes({ "/option/averaging/dates": { ...daily, from: day(-1) } })).toEqual([]);
    expect(codes({ "/option/legs/1": { asset: "S", weight: 1, averaging: { dates: [day(-2)] } } })).toEqual([]);
  });
});

describe("correlation", () => {
  const three = (correlation) =>
    european(
      [
        [1, 100, 0.25],
        [-0.5, 100, 0.25],
        [-0.4, 100, 0.25],
      ],
      10,
      { correlation },
    );
  const matrix = (a, b, c, repair) => ({
    assets: ["A", "B", "C"],
    matrix: [
      [1, a, b],
      [a, 1, c],
      [b, c, 1],
    ],
    repair,
  });

  test("a refusal gives the least eigenvalue, and a repair the largest change", () => {
    // The eigenvalues are 1 and 1 ± √2. The nearest matrix is that of Higham (2002).
    expectRefusal(() => price(three(matrix(1, 0, 1))), "invalid-correlation", "/market/correlation", "-0.414");
    const repaired = price(three(matrix(1, 0, 1, true)));
    expect(repaired.warnings).toEqual([{ code: "correlation-repaired", detail: expect.stringContaining("0.239") }]);
    near(repaired.price, price(three(matrix(0.7606, 0.1573, 0.7606))).price, 2e-3);
    expect(price(three(matrix(0.8, 0.7, 0.6, true)))).toEqual(price(three(matrix(0.8, 0.7, 0.6))));
  });

  test("200 assets are repaired inside the budget, and a book does it once", () => {
    const names = Array.from({ length: 200 }, (_, k) => `M${k}`);
    const rounded = names.map((_, a) => names.map((_, b) => Math.round(100 * Math.exp(-(((a - b) / 150) ** 2))) / 100));
    const assets = Object.fromEntries(names.map((name) => [name, { forward: 75, volatility: 0.3 }]));
    const market = { rate: 0, assets, correlation: { assets: names, matrix: rounded, repair: true } };
    const legs = names.map((asset) => ({ asset, weight: 0.005 }));
    const options = Array.from({ length: 25 }, (_, k) => ({
      type: "call",
      strike: 70 + k,
      expiry: 1,
      legs: k % 2 ? legs : legs.toReversed(),
    }));
    const book = { market, trades: options.map((option, id) => ({ id, option })) };
    const { results } = priceBatch(book);
    expect(results.map(warningCodes)).toEqual(options.map(() => ["correlation-repaired"]));
    expect(refusalOf(() => priceBatch(book, { maxWorkSeconds: 2 })).code).toBe("limit-exceeded");

    const small = three(matrix(1, 0, 1, true));
    const shared = new Market(small.market);
    const [first, second] = [small.option.legs, small.option.legs.toReversed()].map(
      (own) => resolveTrade({ ...small.option, legs: own }, shared).model.correlation.quoted,
    );
    expect(second).toBe(first);
  });

  test('"all" solves for one correlation for every pair', () => {
    const target = price(three(0.65)).price;
    for (const start of [undefined, matrix(0.1, 0.2, 0.3)])
      near(implied({ ...three(start), price: target, solveFor: { correlation: "All" } }).value, 0.65, 1e-8);
  });
});

test.each([
  [{ [`${LEG}/conversion`]: undefined }, "invalid-request", `${LEG}/conversion`, '"daily" or "quanto"'],
  [{ [`${S}/currency`]: undefined }, "invalid-request", `${LEG}/conversion`, "no currency"],
  [{ [`${S}/currency`]: "USD" }, "unknown-asset", `${S}/currency`, "USD"],
  [{ [`${S}/currency`]: "S" }, "invalid-request", `${S}/currency`, "can have no currency"],
  [{ [`${FX}/currency`]: "S" }, "invalid-request", `${FX}/currency`, "can have no currency"],
  [{ [`${FX}/shift`]: 1 }, "invalid-request", `${FX}/shift`, "can have no shift"],
  [{ [FX]: { contracts: [] } }, "invalid-request", `${FX}/contracts`, "can have no contracts"],
  [{ [FX]: { forward: 1.1, volatility: 0.1 } }, "invalid-curve", `${FX}/forward`, "dated today"],
  [{ [`${FX}/volatility`]: undefined }, "invalid-request", `${FX}/volatility`, "add its volatility"],
  [{ "/market/correlation": undefined }, "invalid-correlation", "/market/correlation", '"FX"'],
  [{ [`${S}/shift`]: 5 }, "invalid-request", `${LEG}/conversion`, "quanto"],
  [
    { [S]: { spot: -19, shift: 20, volatility: 0.2, dividendYield: -0.1 }, [`${LEG}/conversion`]: undefined },
    "invalid-curve",
    `${S}/shift`,
    "raise shift",
  ],
  [{ [S]: { forward: 9, volatility: 0.2, dividends: [] } }, "invalid-request", `${S}/dividends`, "quote a spot"],
  [{ [`${S}/dividends`]: curve([0.5, -1]) }, "invalid-request", `${S}/dividends/0/value`, "0 or more"],
  [{ [`${LEG}/pastAverage`]: 99 }, "invalid-request", `${LEG}/pastAverage`, "no observation before today"],
  [{ "/market/discountFactors": curve([1, 0.96]) }, "invalid-request", "/market/discountFactors", "keep one"],
  [
    { "/market/rate": null, "/market/discountFactors": curve([1, 96]) },
    "invalid-request",
    "/market/discountFactors/0",
    "percentage",
  ],
  [
    { "/market/rate": null, "/market/discountFactors": curve([1, 0.96], [day(0), 0.999]) },
    "invalid-curve",
    "/market/discountFactors/1",
    "must be 1",
  ],
  [
    { "/market/rate": null, "/market/discountFactors": curve([0, 1]) },
    "invalid-curve",
    "/market/discountFactors",
    "later date",
  ],
  [{ "/market/hoursToClose": 25 }, "invalid-request", "/market/hoursToClose", "0 to 24"],
  [
    { "/market/hoursToClose": 6, "/market/valuationDate": undefined },
    "invalid-request",
    "/market/hoursToClose",
    "valuationDate",
  ],
])("refusal %#", (values, code, pointer, words) =>
  expectRefusal(() => price(withValues(foreign("daily"), values)), code, pointer, words),
);

test.each([
  [{ "/market/rate": -0.26 }, "/market/rate"],
  [{ "/market/rate": null, "/market/discountFactors": curve([1, 0.04]) }, "/market/discountFactors"],
  [{ [`${FX}/dividendYield`]: 4.5 }, `${FX}/dividendYield`],
])("a slip in %j is named", (values, field) =>
  expect(price(withValues(foreign("quanto"), values)).warnings).toEqual([
    { code: "unusual-input", detail: expect.stringContaining(field) },
  ]),
);

test("a payment over a year after expiry is probably a lag in days", () => {
  const paid = (expiry, payment) => ({
    option: { type: "call", strike: 75, expiry, payment, legs: [{ asset: "S", weight: 1 }] },
    market: { valuationDate: day(0), rate: 0.04, assets: { S: { forward: 75, volatility: 0.3 } } },
  });
  const warning = (words) => [{ code: "unusual-input", detail: expect.stringContaining(words) }];
  expect(price(paid(day(100), 5)).warnings).toEqual(warning("for a lag in days"));
  expect(price(paid(day(100), day(466))).warnings).toEqual(warning("after expiry"));
  for (const request of [paid(day(100), day(465)), paid(4, 5), paid(5)]) expect(price(request).warnings).toEqual([]);
  expectRefusal(() => price(paid(day(800), 2)), "invalid-schedule", "/option/payment", "for a lag in days");
});
