import { existsSync, readFileSync } from "node:fs";
import { describe, expect, test } from "vitest";
import { PRODUCTS } from "../../src/market/futures/products.js";
import { BUILT_IN } from "../../src/market/time/calendar.js";
import { formatDay, formatMonth, monthOf, parseDay, parseMonth, weekdayOf } from "../../src/market/time/dates.js";

function closedWeekdays(name, from, to) {
  const closed = [];
  for (let day = parseDay(from); day <= parseDay(to); day++)
    if (weekdayOf(day) < 5 && !BUILT_IN[name].isOpen(day)) closed.push(formatDay(day));
  return closed;
}

function expiries(product, month) {
  const lastTrade = PRODUCTS[product].lastTrade(parseMonth(month));
  return { lastTrade: formatDay(lastTrade), optionExpiry: formatDay(PRODUCTS[product].optionExpiry(lastTrade)) };
}

test.each([
  ["NYMEX", 2021, "01-01 01-18 02-15 04-02 05-31 07-05 09-06 11-25 12-24"],
  ["NYMEX", 2022, "01-17 02-21 04-15 05-30 06-20 07-04 09-05 11-24 12-26"],
  ["NYSE", 2012, "01-02 01-16 02-20 04-06 05-28 07-04 09-03 10-29 10-30 11-22 12-25"],
  ["ICE", 2022, "04-15 12-26"],
  ["LONDON", 2022, "01-03 04-15 04-18 05-02 06-02 06-03 08-29 09-19 12-26 12-27"],
  ["TARGET", 2023, "04-07 04-10 05-01 12-25 12-26"],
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
])("%s of %s", (product, month, lastTrade, optionExpiry) =>
  expect(expiries(product, month)).toEqual({ lastTrade, optionExpiry }),
);

test("months and weekdays are the platform's, in any year", () => {
  for (let day = -719_000; day < 2_930_000; day += day > 0 && day < 4000 ? 1 : 211) {
    const date = new Date(day * 864e5);
    const wanted = `${date.toISOString().slice(0, 7)} ${(date.getUTCDay() + 6) % 7}`;
    if (`${formatMonth(monthOf(day))} ${weekdayOf(day)}` !== wanted) expect.fail(`${date.toISOString()} is misread`);
  }
  expect(monthOf(parseDay("2028-02-29"))).toBe(parseMonth("2028-02"));
});

// The exchanges' tables are kept outside the repository.
const DATA = new URL("../../../shared/data/", import.meta.url);
const table = (name) => JSON.parse(readFileSync(new URL(`${name}.json`, DATA), "utf8"));

describe.skipIf(!existsSync(DATA))("every recorded date", () => {
  test.each(["NYMEX", "NYSE", "ICE", "LONDON", "TARGET"])("of %s", (name) =>
    expect(closedWeekdays(name, "2007-01-01", "2037-12-31")).toEqual(table("holidays")[name].dates),
  );

  test.each(Object.keys(PRODUCTS))("of %s", (product) => {
    const recorded = table("expiries")[product];
    expect(Object.keys(recorded.lastTrade).length).toBeGreaterThan(100);
    for (const [field, dates] of Object.entries(recorded))
      expect(Object.fromEntries(Object.keys(dates).map((month) => [month, expiries(product, month)[field]]))).toEqual(
        dates,
      );
  });
});
