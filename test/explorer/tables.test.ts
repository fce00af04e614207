import { expect, test } from "vitest";
import { joinTables, notFromTables } from "../../explorer/request/join.js";
import { isCells } from "../../explorer/request/text.js";
import { example } from "../support/requests.js";

const ofAsset = (WTI) => ({ market: { assets: { WTI } }, warnings: [] });
const smile = { strikes: [70, 80], volatilities: [0.35, 0.3] };
const curve = ofAsset({
  contracts: [
    { month: "2027-04", price: 70 },
    { month: "2027-06", price: 69, volatility: 0.2 },
  ],
});

test("a curve replaces the months before it, and what it does not give is named", () => {
  const before = example("producer-put-with-smile");
  const request = joinTables(before, [curve]);
  expect(request.option).toEqual(before.option);
  expect(request.market.assets.WTI.contracts).toEqual([
    { month: "2027-04", price: 70, smile: before.market.assets.WTI.contracts[0].smile },
    { month: "2027-06", price: 69, volatility: 0.2 },
  ]);
  expect(notFromTables(request, [curve])).toEqual([
    "valuationDate 2026-12-21",
    "rate 0.04",
    "WTI's product, decorrelation, samuelson, smile",
  ]);
});

test("a chain and a curve join in either order, and replace a flat forward and its volatility", () => {
  const chain = ofAsset({ contracts: [{ month: "2027-04", smile }] });
  for (const sheets of [
    [curve, chain],
    [chain, curve],
  ])
    expect(joinTables(example("vanilla-spread"), sheets).market.assets.WTI).toEqual({
      contracts: [
        { month: "2027-04", price: 70, smile },
        { month: "2027-06", price: 69, volatility: 0.2 },
      ],
    });
});

test("fixings join by date", () => {
  const fixings = [
    { date: "2026-11-30", value: 70 },
    { date: "2026-12-01", value: 71 },
  ];
  const { market } = joinTables(example("seasoned-asian-spread"), [ofAsset({ fixings })]);
  expect(market.assets.WTI.fixings).toEqual([{ date: "2026-10-30", value: 75.6 }, ...fixings]);
});

test("tables of deals together replace the trades, with the fields that only those take", () => {
  const sheets = [1, 2].map((id) => ({ deals: [{ id }], warnings: [] }));
  const deals = [{ id: 1 }, { id: 2 }];
  const [implied, collar] = ["implied-volatility", "zero-cost-collar"].map(example);
  expect(joinTables(implied, sheets)).toEqual({ deals, market: implied.market });
  expect(joinTables(collar, sheets)).toEqual({ ...collar, deals });
  expect(joinTables([], sheets)).toEqual({ deals, market: { assets: {} } });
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
