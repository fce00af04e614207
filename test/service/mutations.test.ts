import { readdirSync } from "node:fs";
import fc from "fast-check";
import { expect, test } from "vitest";
import { z } from "zod";
import { PricingError, price, priceDeals } from "../../src/index.js";
import { DAY_NAMES } from "../../src/schema/calendar.js";
import { checkOf } from "../../src/schema/check.js";
import { periodDealSchema } from "../../src/schema/deal.js";
import { PRODUCT_NAMES, SETTLES } from "../../src/schema/products.js";
import { priceRequestSchema } from "../../src/schema/requests.js";
import { holds } from "../support/arbitraries.js";
import { KINDS, marketFor } from "../support/hedges.js";
import { day } from "../support/markets.js";
import { edited, example, fixture, numbersIn } from "../support/requests.js";

const examples = readdirSync(new URL("../../examples", import.meta.url))
  .filter((file) => file.endsWith(".json"))
  .map((file) => example(file.slice(0, -5)));
const requests = [
  ...examples.filter(({ option, solveFor }) => option && !solveFor),
  ...["inputs", "smile"].flatMap((name) =>
    fixture(name)
      .slice(0, 28)
      .map(({ request }) => request),
  ),
];

const NUMBERS = [0, -1, 1, 2, 0.5, 24, 1e-300, 1e-9, 1e9, 1e300, -1e300, 1.5, 5, 100];
const TEXTS = [
  "",
  "2026-12-21",
  "2026-12-20",
  "2027-03",
  "9999-12",
  "0001-01-01",
  "USD",
  "WTI",
  "NYMEX+ICE",
  "daily",
  "quanto",
  "solve",
  "last-trade",
  "whole",
];
const OTHERS = [null, true, [], {}, [0], [{ date: 0, value: 1 }], { decay: 900, floor: 0 }, { month: "2026-12" }];
const FIELDS = `shift currency conversion nearby contract pastAverage rollDays decorrelation samuelson product calendar
  hoursToClose dividends lastTrade optionExpiry volatility spot forward fixings adjust pricing period
  premium paymentLag paymentCalendar lotSize date`.split(/\s+/);

function placesIn(node) {
  if (typeof node !== "object" || node === null) return [];
  return Object.keys(node).flatMap((key) => [[node, key], ...placesIn(node[key])]);
}

const change = fc.tuple(
  fc.noBias(fc.nat(1e6)),
  fc.constantFrom(...NUMBERS, ...TEXTS, ...OTHERS),
  fc.constantFrom(...FIELDS),
  fc.nat(3),
);
const mutantsOf = (originals) =>
  fc.tuple(fc.constantFrom(...originals), fc.array(change, { minLength: 1, maxLength: 2 })).map(([request, changes]) =>
    edited(request, (copy) => {
      for (const [place, value, field, kind] of changes) {
        const places = placesIn(copy);
        const [node, key] = places[place % places.length];
        // Most changes keep a number a number, so that they get past the schema.
        if (kind > 1 && typeof node[key] === "number") node[key] = NUMBERS[place % NUMBERS.length];
        else node[kind === 0 && !Array.isArray(node) ? field : key] = structuredClone(value);
      }
    }),
  );
const mutated = mutantsOf(requests);

test("the quick check passes just what the schema does", () =>
  holds(mutated, 2000, (request) =>
    expect(checkOf(priceRequestSchema)(request)).toBe(z.validate(priceRequestSchema, request)),
  ));

test("a field that a class hides is checked too", () => {
  const request = example("vanilla-spread");
  request.option = Object.assign(
    new (class {
      get payment() {
        return "soon";
      }
    })(),
    request.option,
  );
  expect(() => price(request)).toThrow("/option/payment");
});

const LIMITS = { maxIntegrationSeconds: 0.002, maxWorkSeconds: 0.3 };

function expectFiniteOrRefused(call) {
  let response = {};
  try {
    response = call();
  } catch (error) {
    if (!(error instanceof PricingError)) throw error;
    expect(error.message).not.toMatch(/NaN|undefined/);
  }
  expect(numbersIn(response).every(Number.isFinite)).toBe(true);
  expect(JSON.stringify(response)).not.toMatch(/NaN|undefined/);
}

test("a mutated request gets finite numbers or a refusal", () =>
  holds(mutated, 2000, (request) =>
    expectFiniteOrRefused(() => price({ ...request, greeks: true, explain: true }, LIMITS)),
  ));

test("so does a mutated request for deals", () =>
  holds(mutantsOf(examples.filter(({ deals }) => deals)), 300, (request) =>
    expectFiniteOrRefused(() => priceDeals({ ...request, greeks: true, periods: true, byDeal: true }, LIMITS)),
  ));

const DATES = ["0001-01-01", "2026-12-21", "2027-02-26", "2027-03-01", "2027-03-13", "2027-06-01", "2126-01-01"];
const TERMS = [...DATES, "2027-03", "2027-Q1", "Cal27", "Cal99"];
const PRICINGS = periodDealSchema.shape.pricing.unwrap().options;
const CALENDARS = ["EVERYDAY", "LONDON", "FED+NERC", "SUNDAYS", "SHUT"];
const exercises = DATES.flatMap((date) => [true, false].map((exercised) => ({ date, by: "owner", exercised })));
const windows = DATES.flatMap((from, k) => DATES.slice(k, k + 2).map((to) => ({ from, to })));

/** Values that pass the schema, so that they reach the rules behind it. By what they are set on, and then by field. */
const VALID = {
  deal: {
    from: TERMS,
    to: TERMS,
    period: ["quarter", "whole"],
    pricing: PRICINGS,
    rollWeight: [0, 1, "days"],
    per: ["period", "pricing-day"],
    quantity: [0, 1e300, [0, 1]],
    calendar: CALENDARS,
    paymentCalendar: CALENDARS,
    paymentLag: [0, 250],
    decimals: [0, 10],
    margined: [true],
    tradeDate: DATES,
    exercise: exercises,
    payoffs: [0, -1e300, "solve"].map((strike) => [{ side: "buy", type: "swap", strike }]),
  },
  asset: {
    product: [undefined, ...PRODUCT_NAMES],
    settles: [undefined, ...SETTLES],
    calendar: [undefined, ...CALENDARS],
    contracts: [undefined, []],
    fixings: [undefined],
    rollDays: [0, 40],
    shift: [5],
    decorrelation: [undefined, 0, 1e9],
    samuelson: [{ decay: 900, floor: 0 }],
  },
  contract: {
    month: TERMS.slice(DATES.length),
    price: [undefined, ...NUMBERS],
    balance: NUMBERS,
    volatility: [undefined, 0, 5],
    normalVolatility: [undefined, 0, 1e-300, 1e300],
    lastTrade: [...DATES, 0.2],
    window: windows,
  },
  market: { valuationDate: DATES, hoursToClose: [0, 24], rate: [-1, 1], missingFixings: ["previous"] },
};
const edits = Object.entries(VALID).flatMap(([on, fields]) =>
  Object.entries(fields).map(([field, values]) =>
    fc.tuple(fc.constant(on), fc.constant(field), fc.constantFrom(...values), fc.nat(4)),
  ),
);
const calendars = {
  SUNDAYS: { weekend: DAY_NAMES.slice(0, -1) },
  SHUT: { holidays: Array.from({ length: 170 }, (_, ahead) => day(ahead)) },
};

test("so does each kind of hedge, with valid values in the wrong places", () =>
  holds(
    fc.noBias(
      fc.tuple(fc.constantFrom(...KINDS), fc.nat(110), fc.array(fc.oneof(...edits), { minLength: 1, maxLength: 3 })),
    ),
    600,
    ([[, sent], ahead, changes]) => {
      const deal = { id: 1, ...sent };
      const market = { ...marketFor(sent, ahead), calendars };
      const [[name, asset]] = Object.entries(market.assets);
      for (const [on, field, value, k] of changes)
        ({ deal, asset, market, contract: asset.contracts?.[k] ?? {} })[on][field] = value;
      const scenarios = [
        { id: 0, price: { [name]: -3 } },
        { id: 1, date: "2027-06-01" },
      ];
      const settings = { greeks: true, periods: true, hedge: true, scenarios };
      expectFiniteOrRefused(() => priceDeals({ deals: [deal], market, ...settings }, LIMITS));
    },
  ));
