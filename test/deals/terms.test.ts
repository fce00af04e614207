import { expect, test } from "vitest";
import { formatMonth, parseMonths } from "../../src/market/time/dates.js";
import { periodDealSchema } from "../../src/schema/deal.js";
import { reader } from "../../src/schema/reader.js";
import { expectRefusal } from "../support/requests.js";

const readFrom = reader(periodDealSchema.shape.from);

test.each("2027-Q2|2027Q2|2027 q2|Q2 27|Q2-2027|Q2'27|Q2 ’27|Q2/27|2Q27|2Q 2027| 2q-27".split("|"))(
  "%s is the second quarter of 2027",
  (text) => expect(readFrom(text)).toBe("2027-Q2"),
);

test.each("Cal28|Cal 28|CAL-28|cal 2028|Cal '28|CY28|CY2028".split("|"))("%s is the year 2028", (text) =>
  expect(readFrom(text)).toBe("Cal28"),
);

test.each(["Q27", "Q2027"])("%s is August", (text) => expect(readFrom(text)).toBe("2027-08"));

test.each("Sum27|Winter 27|WIN-27|2H27|Q5 27|2027-Q0|Q227|FY28|Cal 1928|2028".split("|"))(
  "%s is refused, with the forms that are taken",
  (text) => expectRefusal(() => readFrom(text), "invalid-request", "", text === "2027-Q0" ? "YYYY-MM" : "season"),
);

test.each([
  ["2027-04", "2027-04", 1],
  ["2027-Q1", "2027-01", 3],
  ["2027-Q4", "2027-10", 3],
  ["Cal28", "2028-01", 12],
])("%s starts in %s, and has %d months", (text, month, count) => {
  const months = parseMonths(text);
  expect([formatMonth(months.first), months.count]).toEqual([month, count]);
});
