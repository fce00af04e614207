import { existsSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { PRODUCTS } from "../../src/market/futures/products.js";
import { BUILT_IN } from "../../src/market/time/calendar.js";
import { formatDay, formatMonth, monthOf, parseDay, parseMonth, weekdayOf } from "../../src/market/time/dates.js";
import { windowOf } from "../../src/market/time/windows.js";

function closedWeekdays(name, from, to) {
  const closed = [];
  for (let day = parseDay(from); day <= parseDay(to); day++)
    if (weekdayOf(day) < 5 && !BUILT_IN[name].isOpen(day)) closed.push(formatDay(day));
  return closed;
}

function expiries(product, month) {
  const lastTrade = PRODUCTS[product].lastTrade(parseMonth(month));
  return {
    lastTrade: formatDay(lastTrade),
    optionExpiry: formatDay(PRODUCTS[product].optionExpiry(lastTrade, parseMonth(month))),
  };
}

test.each([
  ["NYMEX", 2021, "01-01 01-18 02-15 04-02 05-31 07-05 09-06 11-25 12-24"],
  ["NYMEX", 2022, "01-17 02-21 04-15 05-30 06-20 07-04 09-05 11-24 12-26"],
  ["NYSE", 2012, "01-02 01-16 02-20 04-06 05-28 07-04 09-03 10-29 10-30 11-22 12-25"],
  ["ICE", 2022, "04-15 12-26"],
  ["LONDON", 2022, "01-03 04-15 04-18 05-02 06-02 06-03 08-29 09-19 12-26 12-27"],
  ["TARGET", 2023, "04-07 04-10 05-01 12-25 12-26"],
  ["LONDON", 2021, "01-01 04-02 04-05 05-03 05-31 08-30 12-27 12-28"],
  ["FED", 2027, "01-01 01-18 02-15 05-31 07-05 09-06 10-11 11-11 11-25"],
  ["FED", 2023, "01-02 01-16 02-20 05-29 06-19 07-04 09-04 10-09 11-23 12-25"],
  ["NERC", 2022, "05-30 07-04 09-05 11-24 12-26"],
  ["EVERYDAY", 2027, ""],
])("%s in %d", (name, year, wanted) => {
  const closed = closedWeekdays(name, `${year}-01-01`, `${year}-12-31`);
  expect(closed.map((date) => date.slice(5)).join(" ")).toBe(wanted);
});

test.each([
  ["NYMEX:CL", "2020-05", "2020-04-21", "2020-04-16"],
  ["NYMEX:CL", "2027-04", "2027-03-22", "2027-03-17"],
  ["NYMEX:RB", "2027-06", "2027-05-28", "2027-05-25"],
  ["NYMEX:HO", "2026-12", "2026-11-30", "2026-11-24"],
  ["NYMEX:NG", "2027-03", "2027-02-24", "2027-02-23"],
  ["ICE:B", "2027-02", "2026-12-30", "2026-12-23"],
  ["ICE:G", "2027-03", "2027-03-11", "2027-03-04"],
  ["ICE:G", "2027-05", "2027-05-12", "2027-05-05"],
  ["ICE:G", "2023-04", "2023-04-12", "2023-04-03"],
  // Five days before is a Saturday, and then the last trade itself.
  ["ICE:TFM", "2027-04", "2027-03-30", "2027-03-25"],
  ["ICE:TFM", "2027-03", "2027-02-25", "2027-02-24"],
  ["ICE:TFM", "2027-06", "2027-05-27", "2027-05-26"],
  // The fourth-last business day is a Tuesday, a Friday, and the eve of Good Friday.
  ["COMEX:GC", "2027-02", "2027-02-24", "2027-01-26"],
  ["COMEX:SI", "2027-07", "2027-07-28", "2027-06-24"],
  ["COMEX:HG", "2027-04", "2027-04-28", "2027-03-24"],
  // The last Friday is too late, early enough, and Christmas Day.
  ["CBOT:ZC", "2027-03", "2027-03-12", "2027-02-19"],
  ["CBOT:ZW", "2027-07", "2027-07-14", "2027-06-25"],
  ["CBOT:ZS", "2027-01", "2027-01-14", "2026-12-24"],
  ["NYMEX:B0", "2027-05", "2027-05-28", "2027-05-28"],
  ["NYMEX:WTT", "2027-05", "2027-04-23", "2027-04-23"],
])("%s of %s", (product, month, lastTrade, optionExpiry) =>
  expect(expiries(product, month)).toEqual({ lastTrade, optionExpiry }),
);

test.each([
  ["CBOT:ZC", "03 05 07 09 12"],
  ["CBOT:ZS", "01 03 05 07 08 09 11"],
  ["CBOT:ZL", "01 03 05 07 08 09 10 12"],
  ["COMEX:GC", "01 02 03 04 05 06 07 08 09 10 11 12"],
])("%s lists the months %s", (product, wanted) => {
  const months = Array.from({ length: 12 }, (_, k) => parseMonth("2027-01") + k).filter(PRODUCTS[product].lists);
  expect(months.map((month) => formatMonth(month).slice(5)).join(" ")).toBe(wanted);
});

test.each([
  ["average", "2027-05-03 2027-05-28"],
  ["trade-month", "2027-03-29 2027-04-23"],
  ["first-of-month", "2027-05-03 2027-05-03"],
  ["end-of-month", "2027-05-28 2027-05-28"],
] as const)("the %s window of May 2027 is %s", (rule, wanted) => {
  const { first, last } = windowOf(rule, parseMonth("2027-05"), BUILT_IN.NYMEX);
  expect(`${formatDay(first)} ${formatDay(last)}`).toBe(wanted);
});

test("dates and weekdays are the platform's, in any year", () => {
  for (let day = -719_000; day < 2_930_000; day += day > 0 && day < 4000 ? 1 : 211) {
    const date = new Date(day * 864e5);
    const wanted = `${date.toISOString().slice(0, 10)} ${(date.getUTCDay() + 6) % 7}`;
    if (`${formatDay(day)} ${weekdayOf(day)}` !== wanted) expect.fail(`${date.toISOString()} is misread`);
  }
  expect(monthOf(parseDay("2028-02-29"))).toBe(parseMonth("2028-02"));
});

// The exchanges' tables are kept outside the repository.
const DATA = new URL("../../../shared/data/", import.meta.url);
const table = (name) => JSON.parse(readFileSync(new URL(`${name}.json`, DATA), "utf8"));

describe.skipIf(!existsSync(DATA))("every recorded date", () => {
  test.each(Object.keys(BUILT_IN).filter((name) => name !== "EVERYDAY"))("of %s", (name) =>
    expect(closedWeekdays(name, "2007-01-01", "2037-12-31")).toEqual(
      { ...table("holidays"), ...table("more-holidays") }[name].dates,
    ),
  );

  const UNRECORDED = ["NYMEX:FF", "NYMEX:WTT"];
  test.each(Object.keys(PRODUCTS).filter((product) => !UNRECORDED.includes(product)))("of %s", (product) => {
    // The disputed dates close 31 December 2021, on which NYMEX settled, or open on a Memorial Day.
    const { disputed: _, ...recorded } = { ...table("expiries"), ...table("products") }[product];
    const months = Object.keys(recorded.lastTrade);
    expect(months.length).toBeGreaterThan(20);
    expect(months.filter((month) => !PRODUCTS[product].lists(parseMonth(month)))).toEqual([]);
    for (const [field, dates] of Object.entries(recorded))
      expect(Object.fromEntries(Object.keys(dates).map((month) => [month, expiries(product, month)[field]]))).toEqual(
        dates,
      );
  });
});
