import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { price, priceBatch, priceScenarios } from "../../src/index.js";
import { holds } from "../support/arbitraries.js";
import { day } from "../support/markets.js";
import { expectRefusal, near, observationsOf, refusalOf, withValues } from "../support/requests.js";

const on = (dates, market = {}, asset = {}) => ({
  option: { type: "call", strike: 100, expiry: "2031-12-31", legs: [{ asset: "S", weight: 1 }], averaging: { dates } },
  market: {
    valuationDate: "2026-12-01",
    rate: 0.04,
    assets: { S: { spot: 100, volatility: 0.1, ...asset } },
    ...market,
  },
  method: { name: "expansion" },
});
const datesOf = (request) => observationsOf(request).map(({ date }) => date);
const short = (request) =>
  datesOf(request)
    .map((date) => date.slice(5))
    .join(" ");

/** The manual's rule, a day at a time on the platform's own dates. */
function byTheRule({ from, to, frequency, adjust, holidays }) {
  const plus = (date, days) => new Date(Date.parse(date) + days * 864e5).toISOString().slice(0, 10);
  const isOpen = (date) => new Date(date).getUTCDay() % 6 !== 0 && !holidays.includes(date);
  const roll = (date, by) => (isOpen(date) ? date : roll(plus(date, by), by));
  const sameMonth = (a, b) => a.slice(0, 7) === b.slice(0, 7);
  const move = (date) => {
    if (adjust === "none") return date;
    const by = adjust.endsWith("following") ? 1 : -1;
    return adjust.startsWith("modified") && !sameMonth(roll(date, by), date) ? roll(date, -by) : roll(date, by);
  };
  const [year, month, number] = from.split("-").map(Number);
  const onEnds =
    !sameMonth(from, plus(from, 1)) && !(to.slice(8) === from.slice(8) && sameMonth(to, roll(plus(to, 1), 1)));
  const due = (step) => {
    if (frequency === "weekly") return plus(from, 7 * step);
    const end = new Date(Date.UTC(year, month + step, 0)).toISOString().slice(0, 10);
    return onEnds || Number(end.slice(8)) < number ? end : end.slice(0, 8) + from.slice(8);
  };
  return Array.from({ length: 70 }, (_, step) => due(step))
    .filter((date) => date <= to || move(date) <= to)
    .map(move);
}

test("weekly and monthly schedules keep every step that is not past their end, and are counted as they are listed", () => {
  const monthEnd = (k, less) => new Date(Date.UTC(2027, k + 1, -less)).toISOString().slice(0, 10);
  const nearAnEnd = fc.tuple(fc.nat(13), fc.nat(3)).map(([k, less]) => monthEnd(k, less));
  const date = fc.oneof(nearAnEnd, nearAnEnd, fc.noBias(fc.nat(420)).map(day));
  const drawn = fc.record({
    ends: fc.tuple(date, date),
    frequency: fc.constantFrom("weekly", "monthly", "monthly"),
    adjust: fc.constantFrom("modified-preceding", "preceding", "following", "modified-following", "none"),
    holidays: fc.array(date, { maxLength: 12 }),
  });
  holds(drawn, 600, ({ ends, ...rest }) => {
    const [from, to] = ends.toSorted();
    const dates = { from, to, ...rest };
    const wanted = byTheRule(dates);
    expect(datesOf(on(dates))).toEqual(wanted);
    expect(() => price(on(dates), { maxObservations: wanted.length })).not.toThrow();
    expect(refusalOf(() => price(on(dates), { maxObservations: wanted.length - 1 })).code).toBe("limit-exceeded");
  });
});

test("31 January to 30 July 2027 keeps July", () => {
  const request = on(
    { from: "2027-01-31", to: "2027-07-30", frequency: "monthly" },
    { valuationDate: "2026-12-21" },
    { volatility: 0.25 },
  );
  expect(short(request)).toBe("01-29 02-26 03-31 04-30 05-31 06-30 07-30");
  near(price(withValues(request, { "/option/expiry": "2027-07-30" })).price, 5.735, 5e-4);
});

describe("calendars", () => {
  const week = (calendar, holidays) => ({
    from: "2027-05-29",
    to: "2027-06-04",
    frequency: "daily",
    calendar,
    holidays,
  });
  const calendars = {
    GULF: { weekend: ["Friday", "saturday"], holidays: ["2027-06-01"] },
    DESK: { base: "NYMEX", holidays: ["2027-06-02"] },
    POWER: { base: "EVERYDAY", holidays: ["2027-06-03"] },
    ICE: { holidays: ["2027-06-04"] },
  };

  test.each([
    [undefined, "06-01 06-02 06-03 06-04"],
    ["TARGET", "05-31 06-01 06-02 06-03 06-04"],
    ["GULF", "05-30 05-31 06-02 06-03"],
    ["DESK", "06-01 06-03 06-04"],
    ["POWER", "05-29 05-30 05-31 06-01 06-02 06-04"],
    ["ICE", "05-31 06-01 06-02 06-03"],
    ["GULF+NYMEX", "06-02 06-03"],
  ])("a schedule on %s, for an asset on LONDON", (name, wanted) =>
    expect(short(on(week(name), { calendars }, { calendar: "LONDON" }))).toBe(wanted),
  );

  test("a schedule's holidays add to its calendar's", () =>
    expect(short(on(week("NYMEX", ["2027-06-02", "2027-05-31"])))).toBe("06-01 06-03 06-04"));

  test("each leg averages over its own days, unless the schedule names common ones or the leg has its own", () => {
    const assets = {
      S: { forward: 80, volatility: 0.3, calendar: "ICE" },
      T: { forward: 75, volatility: 0.3, calendar: "NYMEX" },
    };
    const legs = [
      { asset: "S", weight: 1 },
      { asset: "T", weight: -1 },
      { asset: "T", weight: -1, averaging: { dates: [0.1] } },
    ];
    const counts = (calendar) => {
      const all = observationsOf(
        withValues(on({ month: "2027-01", calendar }, { assets, correlation: 0.9 }), { "/option/legs": legs }),
      );
      return ["S", "T"].map((name) => all.filter(({ asset }) => asset === name).length);
    };
    expect([counts(undefined), counts("NYMEX+ICE")]).toEqual([
      [20, 20],
      [19, 20],
    ]);
  });

  const DATES = "/option/averaging/dates";
  const own = (calendar) => on(week("X"), { calendars: { X: calendar } });
  test.each([
    [
      on(week("NYMX")),
      "invalid-schedule",
      `${DATES}/calendar`,
      "NYMEX, NYSE, ICE, LONDON, TARGET, FED, NERC, EVERYDAY",
    ],
    [on(week("NYMEX+gulf"), { calendars }), "invalid-schedule", `${DATES}/calendar`, '"GULF"'],
    [on(week("ice"), { calendars }), "invalid-schedule", `${DATES}/calendar`, '"ICE"'],
    [on(week("constructor")), "invalid-schedule", `${DATES}/calendar`, "not a known"],
    [on([0.5], {}, { calendar: "CME" }), "invalid-schedule", "/market/assets/S/calendar", "market.calendars"],
    [own({ base: "X" }), "invalid-schedule", "/market/calendars/X/base", "NYMEX"],
    [own({ weekend: ["fri"] }), "invalid-request", "/market/calendars/X/weekend/0", "friday"],
    [
      own({ weekend: "monday tuesday wednesday thursday friday saturday sunday".split(" ") }),
      "invalid-request",
      "/market/calendars/X",
      "whole week",
    ],
    [own({ holidays: Array(5001).fill("2027-01-01") }), "limit-exceeded", "/market/calendars/X/holidays", "5000"],
    [
      on(week("X+ICE"), { calendars: { X: { weekend: "monday tuesday wednesday thursday friday".split(" ") } } }),
      "invalid-schedule",
      DATES,
      "never open",
    ],
    [on(week(Array(9).fill("ICE").join("+"))), "limit-exceeded", `${DATES}/calendar`, "merge"],
    [on({ ...week(), adjust: "following" }), "invalid-request", `${DATES}/adjust`, "remove"],
    [on({ month: "2027-13" }), "invalid-request", `${DATES}/month`, "YYYY-MM"],
    [on({ month: "2207-03" }), "invalid-request", `${DATES}/month`, "100 years"],
    [on({ month: "2032-01" }), "invalid-schedule", DATES, "contracts"],
    [
      on({ from: "2027-01-01", to: "2126-01-01", frequency: "daily", calendar: "NYSE" }),
      "limit-exceeded",
      "/option/legs",
      "fewer dates",
    ],
  ])("refusal %#", (request, code, pointer, words) => expectRefusal(() => price(request), code, pointer, words));

  test("calendars count in the limits, once for all scenarios", () => {
    const many = (count, calendar) =>
      on([1], { calendars: Object.fromEntries(Array.from({ length: count }, (_, k) => [k, calendar])) });
    expectRefusal(() => price(many(201, {})), "limit-exceeded", "/market/calendars", "200");
    const scenarios = Array.from({ length: 1000 }, (_, id) => ({ id }));
    const book =
      ({ option, market }) =>
      () =>
        priceScenarios({ market, trades: [{ id: 1, option }], scenarios }, { maxWorkSeconds: 0.1 });
    const century = { holidays: Array(5000).fill("2027-01-01") };
    expect(book(many(1, century))).not.toThrow();
    expectRefusal(book(many(60, century)), "limit-exceeded", "", "seconds of work");
  });

  test("in a book, a faulty calendar fails only the trades on it", () => {
    const { market } = on([1], { calendars: { BAD: { holidays: "none" }, ...calendars } });
    const trades = ["BAD", "GULF"].map((id) => ({ id, option: on(week(id)).option }));
    const { results } = priceBatch({ market, trades });
    expect(results.map(({ error }) => error?.errors[0].pointer)).toEqual(["/market/calendars/BAD/holidays", undefined]);
  });
});
