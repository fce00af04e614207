import { expect, test } from "vitest";
import { asPrevious, joinSheets } from "../../src/index.js";
import { refusalOf } from "../support/requests.js";
import { read, swaps } from "./support.js";

const curve = (price) => read(`asset,month,price,note\nWTI,G27,${price},x`);
const fixing = (date) => [{ date, value: 70 }];
const fixings = (date) => read(`asset,date,value\nWTI,${date},70`);

test("parts make one request, and are left as they were", () => {
  const parts = [
    read(swaps({})),
    curve(74),
    read(swaps({ id: "b" })),
    { market: { rate: 0.04, assets: { WTI: { contracts: [{ month: "CLG27", volatility: 0.3 }, { month: "H27" }] } } } },
  ];
  const before = structuredClone(parts);
  expect(joinSheets(parts)).toEqual({
    deals: [...parts[0].deals, ...parts[2].deals],
    market: {
      rate: 0.04,
      assets: { WTI: { contracts: [{ month: "2027-02", price: 74, volatility: 0.3 }, { month: "H27" }] } },
    },
  });
  expect(parts).toEqual(before);
});

test("two values for one field are refused, by the parts' names", () => {
  expect(refusalOf(() => joinSheets([{ ...curve(74), name: "a.csv" }, curve(75)])).detail).toMatch(
    /74 in a.csv, and 75 in part 2/,
  );
  expect(joinSheets([curve(74), curve(74)])).toEqual(joinSheets([curve(74)]));
  expect(refusalOf(() => joinSheets([null])).detail).toContain("Part 1");
});

test("a member named __proto__ stays a member", () => {
  const joined = joinSheets([curve(74), JSON.parse('{"market": {"__proto__": {"rate": 1}}}')]);
  expect([joined.market.rate, Object.keys(joined.market)]).toEqual([undefined, ["assets", "__proto__"]]);
});

test("an earlier market shares the rate, the correlation and each series of fixings that it lacks, but no price", () => {
  const own = read("asset,month,date,value\nWTI,F27,2026-12-18,70");
  const today = [
    curve(74),
    fixings("2027-01-29"),
    own,
    read("asset,month,price\nHH,G27,3"),
    { market: { rate: 0.04, correlation: 0.5 } },
  ];
  expect(joinSheets([...today, asPrevious(curve(71))]).previous).toEqual({
    ...{ rate: 0.04, correlation: 0.5 },
    assets: {
      WTI: {
        contracts: [
          { month: "2027-02", price: 71 },
          { month: "2027-01", fixings: fixing("2026-12-18") },
        ],
        fixings: fixing("2027-01-29"),
      },
    },
  });
  const given = { discountFactors: [{ date: 1, value: 0.96 }], correlation: 0.4 };
  expect(joinSheets([...today, asPrevious(fixings("2026-12-30")), { previous: given }]).previous).toEqual({
    ...given,
    assets: { WTI: { fixings: fixing("2026-12-30") } },
  });
});

test("an earlier file's deals are passed over, with a warning", () => {
  const part = asPrevious({ ...curve(71), deals: read(swaps({})).deals });
  expect(joinSheets([part]).deals).toBeUndefined();
  expect(part.warnings.map(({ detail }) => detail)).toEqual([
    expect.stringContaining('"note"'),
    expect.stringContaining("deals"),
  ]);
});
