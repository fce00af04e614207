import { expect, test } from "vitest";
import { bookOf } from "../../explorer/files/book.js";
import { memoryKeys } from "../../explorer/files/file.js";
import { isCells } from "../../explorer/request/text.js";
import { example } from "../support/requests.js";

const { deals, market } = example("three-way");
const { assets } = market;
const file = (name, part, isPrevious = false) => ({ name, part, isPrevious });

test("with no files, the request holds nothing, and all that it needs is said at once", () => {
  expect(bookOf([], {})).toEqual({
    request: { market: { assets: {} } },
    needs: [expect.stringContaining("deals"), expect.stringContaining("date"), expect.stringContaining("rate")],
    warnings: [],
  });
});

test("a box stands in place of a file's value, and the last close shares the rate", () => {
  const discountFactors = [{ date: "2028-01-01", value: 0.9 }];
  const files = [
    file("today.json", { deals, market: { assets, valuationDate: "2026-12-01", discountFactors } }),
    file("before.csv", { market: { assets } }, true),
  ];
  const { request, needs } = bookOf(files, { date: "2026-12-21", since: "2026-11-30", rate: 0 });
  expect(needs).toEqual([]);
  expect(request).toEqual({
    deals,
    market: { assets, valuationDate: "2026-12-21", rate: 0 },
    previous: { assets, valuationDate: "2026-11-30", rate: 0 },
  });
});

test("with no earlier market, the date of the last close asks for the payments alone", () => {
  expect(bookOf([file("all.json", { deals, market })], { since: "2026-11-30" }).request).toEqual({
    deals,
    market,
    paidSince: "2026-11-30",
  });
});

test("a deal that stands in two files is warned of, unless one is the last close's", () => {
  const warningsOf = (isPrevious) =>
    bookOf([file("old.csv", { deals }, isPrevious), file("new.csv", { deals })], {}).warnings.map(
      ({ detail }) => detail,
    );
  expect(warningsOf(false)).toEqual([expect.stringContaining("new.csv repeats a deal of old.csv")]);
  expect(warningsOf(true).join()).not.toContain("repeats");
});

test.each([
  ["WTI Jan 2027.csv", "wti_february-2027.csv", true],
  ["prices 2027-01-29.csv", "prices 20270226.csv", true],
  ["WTI.csv", "Brent.csv", false],
  ["CL1.csv", "CL2.csv", false],
  ["Mars.csv", "s.csv", false],
])("the asset of %s is kept for %s: %s", (first, second, isKept) => {
  const [a, b] = [first, second].map((name) => memoryKeys({ name, layouts: [["Date", "Settle"]] }));
  expect(a.ofFile === b.ofFile).toBe(isKept);
  expect(a.ofTables).toEqual(b.ofTables);
});

test.each([
  ["asset\tmonth\tprice\r\nWTI\tFeb-27\t74", true],
  ['"asset";"date";"value"\n"WTI";"01.12.2026";"74,1"', true],
  ["Hedge book,,\nid,asset,quantity\n1,WTI,5", true],
  ['{\n\t"option": 1\n}', false],
  ['\t"asset": "WTI",\n\t"isOpen": true,', false],
  ["0.31,\n0.32,\n0.33", false],
  ["WTI\t74\n", false],
])("pasted, %j is a table: %s", (text, isTable) => expect(isCells(text)).toBe(isTable));
