import { parse } from "csv-parse/sync";
import { expect, test } from "vitest";
import { dealsAsCsv } from "../../src/index.js";
import { refusalOf } from "../support/requests.js";

const deal = (fields) => ({ id: "a", value: -1.5, errorEstimate: 1e-9, warnings: [], ...fields });

test("a row for each deal, and a column for each Greek that any has", () => {
  const buckets = { delta: { WTI: [{ contract: "2027-04", date: "2027-03-22", value: 3 }] }, vega: {} };
  const results = [
    deal({ book: "b", strike: 80, greeks: { rho: -2, delta: { WTI: 3 }, buckets } }),
    { id: null, error: { code: "unknown-asset", detail: 'No "X".' } },
    deal({
      id: -7,
      greeks: { gamma: { B: { B: 4 } }, delta: { B: 5 } },
      warnings: [{ code: "contract-gap", detail: "A gap." }],
    }),
  ];
  expect(dealsAsCsv({ results }).split("\n")).toEqual([
    "id,book,value,errorEstimate,strike,delta.B,delta.WTI,gamma.B.B,rho,buckets.delta.WTI.2027-04,warnings,error",
    "a,b,-1.5,1e-9,80,,3,,-2,3,,",
    ',,,,,,,,,,,"unknown-asset: No ""X""."',
    "-7,,-1.5,1e-9,,5,,4,,,contract-gap: A gap.,",
    "",
  ]);
});

test.each(["=1+1", "+1", "-1+1", "@SUM(A1)", "\t=1", "\r=1", '=1",=2'])("an id or a book of %j stays text", (text) => {
  const [row] = parse(dealsAsCsv({ results: [deal({ id: text, book: text })] }), { columns: true });
  expect(row).toMatchObject({ id: `'${text}`, book: `'${text}`, value: "-1.5" });
});

test("a text with another separator in it is quoted", () =>
  expect(dealsAsCsv({ results: [deal({ id: "a;=1+1" })] })).toContain('\n"a;=1+1",'));

test("Greeks that would make a vast, empty table are refused", () => {
  const results = Array.from({ length: 2300 }, (_, k) => deal({ greeks: { delta: { [`A${k}`]: 1 } } }));
  expect(refusalOf(() => dealsAsCsv({ results })).code).toBe("limit-exceeded");
});
