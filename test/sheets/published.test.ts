// Tables in the forms that publishers and treasuries give them. The figures are made up.
import { describe, expect, test } from "vitest";
import { readSheet } from "../../src/index.js";
import { sheetOptionsOf, tableOf } from "../../src/sheets/query.js";
import { refusalOf } from "../support/requests.js";
import { read, refused, swaps } from "./support.js";

const WTI = { set: { asset: "WTI" } };
const FIXINGS = [
  { date: "2027-01-15", value: 70.1 },
  { date: "2027-01-19", value: 70.9 },
];
const assetsOf = (table, options = undefined) => read(table, options).market.assets;
const detailsOf = (code, { warnings }) => warnings.filter((one) => one.code === code).map(({ detail }) => detail);

describe("fixings", () => {
  test.each([
    ["a series' code", "observation_date,DOIL\n2027-01-15,70.10\n2027-01-18,.\n2027-01-19,70.90"],
    [
      "titles",
      "Spot price\nSource, a vendor\n04:00:00 GMT\nDay,Hub Dollars per Barrel\n01/15/2027,70.1\n01/19/2027,70.9",
    ],
    ["named months", '"Date","Price","Open","Vol."\n"Jan 15, 2027","70.10","1","2K"\n"Jan 19, 2027","70.90","1","3K"'],
    ["a null row", "Date,Open,Close,Adj Close\n1/15/2027,1,70.1,2\n1/18/2027,null,null,null\n1/19/2027,1,70.9,2"],
    ["two levels", "Price,Close,High\nTicker,CLG27,CLG27\nDate,,\n2027-01-15,70.1,1\n2027-01-19 00:00:00-05:00,70.9,1"],
    ["settle before close", "dates;close;settle\n15.1.27;1;70,1\n19.1.27;1;70,9"],
    ["units and a note", "Date,Price\n,$/bbl\n2027-01-15,70.10s\n2027-01-19,70.9\nDownloaded 2027-01-20,"],
    ["a terminal's gap", "Dates,PX_LAST\n2027-01-15,70.1\n2027-01-18,#N/A N/A\n2027-01-19,70.9\nAverage,70.5"],
    ["a unit in the heading", "Date,Spot ($/bbl)\n2027-01-15,70.1\n2027-01-18,#N/A\n2027-01-19,70.9\nTotal,141"],
  ])("with %s", (_, table) => expect(assetsOf(table, WTI)).toEqual({ WTI: { fixings: FIXINGS } }));

  test("one warning lists the rows that are passed over", () => {
    const table = "Date,Price\n,USD\n2027-01-14,-\n2027-01-15,70.1\n2027-01-18,n/a\nTotal,70.1";
    expect(read(table, WTI).warnings).toEqual([
      { code: "rows-ignored", detail: "Passed over: row 2 (units); rows 3, 5 (no value); row 6 (totals)." },
    ]);
  });

  test.each(["Open", "Last", "Bid", "Change %", "Est. Volume", "Adj Close", "Prior Settle"])(
    "%s is neither a fixing nor an asset",
    (heading) => {
      for (const options of [WTI, {}])
        expect(refusalOf(() => read(`Date,${heading}\n2027-01-15,1`, options)).detail).toContain('no column "value"');
      expect(Object.keys(assetsOf(`Date,A,B,${heading}\n2027-01-15,1,2,3`))).toEqual(["A", "B"]);
    },
  );

  test("one asset that looks like a contract does not make a table of contracts", () =>
    expect(Object.keys(assetsOf("Date,WTI,RON92\n2027-01-15,1,2"))).toEqual(["WTI", "RON92"]));

  test("a two-digit year from 69 up is of the 1900s", () =>
    expect(assetsOf("Date,A\n30-Dec-68,1\n1/31/69,1\n2069-01-31,1").A.fixings.map(({ date }) => date)).toEqual([
      "2068-12-30",
      "1969-01-31",
      "2069-01-31",
    ]));

  test("a contract's own come by month, down the side or across", () => {
    const contracts = [
      { month: "2027-06", fixings: [FIXINGS[0]] },
      { month: "2027-07", fixings: FIXINGS },
    ];
    const long = "date,month,value\n2027-01-15,M27,70.1\n2027-01-15,N27,70.1\n2027-01-19,N27,70.9";
    for (const table of [long, "Date,Jun-27,CLN27\n1/15/27,70.1,70.1\n1/19/27,,70.9"])
      expect(assetsOf(table, WTI)).toEqual({ WTI: { contracts } });
  });

  test("a column for each asset, which may be renamed, and none for a column of words", () => {
    const table = "Date,Cushing spot,HH,Source\n1/15/27,70.1,3.9,x\n1/19/27,70.9,#N/A,x";
    const answer = read(table, { columns: { "Cushing spot": "WTI" } });
    expect(answer.market.assets).toEqual({
      WTI: { fixings: FIXINGS },
      HH: { fixings: [{ date: "2027-01-15", value: 3.9 }] },
    });
    expect(detailsOf("column-ignored", answer)).toEqual([expect.stringContaining('"Source"')]);
  });
});

describe("curves", () => {
  const CONTRACTS = [
    { month: "2027-06", price: 73.2 },
    { month: "2027-07", price: 72.9 },
  ];

  test.each([
    ["Month,Last,Change,Settle,Est. Volume\nJUN 27,-,UNCH,73.20,9\nJLY 27,1,-.35,72.90,0\nTotal,,,,9", {}],
    [
      "Contract,Last\nCLY00 (Cash),74\nCLM27 (Jun '27),73.20s\nCLN27 (Jul '27),72.90s\nAs of today",
      { Contract: "month", Last: "price" },
    ],
    ["month,settlement,quantity,volume\nM27,73.2,5,5\nN27,72.9,5,5", {}],
  ])("%j", (table, columns) => expect(assetsOf(table, { ...WTI, columns })).toEqual({ WTI: { contracts: CONTRACTS } }));

  test("an index, with every field of its own", () => {
    const table = `asset,month,price,balance,normal volatility,window start,window end,settles,calendar,shift,lot size
      WCS,Jan-27,,(12.5),4,2026-12-01,2026-12-15,Trade Month,NYMEX,,1000
      WCS,Q2 27,-13,,,,,,,,
      WCS,Cal 28,n/a,,,,,,,,
      P,2029,0.8,,,,,average,,2,`;
    const window = { from: "2026-12-01", to: "2026-12-15" };
    expect(assetsOf(table)).toEqual({
      WCS: {
        ...{ settles: "trade-month", calendar: "NYMEX", lotSize: 1000 },
        contracts: [
          { month: "2027-01", balance: -12.5, normalVolatility: 4, window },
          { month: "2027-Q2", price: -13 },
          { month: "Cal28" },
        ],
      },
      P: { settles: "average", shift: 2, contracts: [{ month: "Cal29", price: 0.8 }] },
    });
  });

  test("a curve for each asset takes what is set", () =>
    expect(assetsOf("Month,A,B\n4/1/2027,-4.5,(0.40)\n5/1/2027,-4,", { set: { settles: "first-of-month" } })).toEqual({
      A: {
        settles: "first-of-month",
        contracts: [
          { month: "2027-04", price: -4.5 },
          { month: "2027-05", price: -4 },
        ],
      },
      B: { settles: "first-of-month", contracts: [{ month: "2027-04", price: -0.4 }] },
    }));

  test("what is set does not override what an asset says of itself", () => {
    const table = "asset,month,price,product,calendar\nA,F27,1,,\nA,G27,1,ICE:B,LONDON\nB,F27,1,,";
    expect(assetsOf(table, { set: { settles: "average", calendar: "NYMEX" } })).toEqual({
      A: { product: "ICE:B", calendar: "LONDON", contracts: expect.anything() },
      B: { settles: "average", calendar: "NYMEX", contracts: expect.anything() },
    });
  });

  test("a root is refused only if it is another product's, and a code must agree with its name", () => {
    const curve = (month) => `asset,month,price,product\nA,${month},60,\nA,Z27,60,NYMEX:CL`;
    for (const month of ["CLF27", "WTIF27", "Jun 27", "F27"])
      expect(assetsOf(curve(month)).A.contracts).toHaveLength(2);
    expect(refused(curve("NGF27"))).toMatch(/^Row 2.*NYMEX:NG.*NYMEX:CL/);
    expect(refused(curve("CLG27 (Mar '27)"))).toContain("is not a month");
  });

  test("rates, or discount factors", () => {
    const pillar = (value) => [{ date: "2027-12-21", value }];
    expect(read("Tenor,Date,Rate\n1Y,12/21/2027,3.58%").market).toEqual({ assets: {}, rate: pillar(0.0358) });
    expect(read("date;discount factor\n21.12.27;0,965").market).toEqual({ assets: {}, discountFactors: pillar(0.965) });
  });
});

describe("deals", () => {
  const dealOf = (cells, options = undefined) => read(swaps(cells), options).deals[0];

  test("a treasury's layout, with a row of totals and a counterparty of that name", () => {
    const table = `Counterparty,Trade ID,Trade Date,Commodity,Term,Volume,Unit,Floor,Ceiling
      Total,H-1,3/13/2026 2:30 PM,WTI,Cal 27,"1,500",bbl/d,$62.50,$79.40
      Total,,,,,"1,500",,,`;
    expect(read(table, { columns: { Floor: "buy put", ceiling: "Sell Call" } })).toEqual({
      deals: [
        {
          ...{ id: "H-1", counterparty: "Total", tradeDate: "2026-03-13", asset: "WTI", from: "Cal27", to: "Cal27" },
          ...{ quantity: 1500, per: "calendar-day" },
          payoffs: [
            { side: "buy", type: "put", strike: 62.5 },
            { side: "sell", type: "call", strike: 79.4 },
          ],
        },
      ],
      warnings: [{ code: "rows-ignored", detail: "Passed over: row 3 (totals)." }],
    });
  });

  test("a heading between deals is passed over", () => {
    const answer = read(`counterparty;${swaps({}).replace("\n", "\nNorth Bank;;;;;;\nNorth Bank;")}`);
    expect([answer.deals.length, detailsOf("rows-ignored", answer)]).toEqual([1, ["Passed over: row 2 (a note)."]]);
  });

  test("a roll, a cleared swap and a swaption", () => {
    expect(dealOf({ pricing: "Roll", "roll weight": "Days", margined: "Y", decimals: "3" })).toMatchObject({
      ...{ pricing: "roll", rollWeight: "days", margined: true, decimals: 3 },
    });
    const swaption = { "exercise date": "2026-12-30", "exercise by": "Counterparty", exercised: "no" };
    expect(dealOf(swaption).exercise).toEqual({ date: "2026-12-30", by: "counterparty", exercised: false });
    expect(dealOf({ exercised: "no" }).exercise).toBeUndefined();
    expect(refused(swaps({ exercised: "yes" }))).toContain('"exercise date": the row needs it');
  });

  test.each([
    ...["bbl/d", "Bbls per Day", "BOPD", "MMBtu/day", "Mcf/d", "bbl/cd", "MWh a day"].map((unit) => [
      { unit },
      "calendar-day",
    ]),
    ...["MMBtu per month", "bbl/mo", "MT/month"].map((unit) => [{ unit }, "period"]),
    ...["bbl", "MMBtu", "$/bbl", "pence per therm", "USD/day", "m3", "MT"].map((unit) => [{ unit }, undefined]),
    [{ unit: "bbl/d", per: "pricing-day" }, "pricing-day"],
    [{ unit: "bbl per trading day" }, "pricing-day"],
    [{ unit: "bbl/qtr", period: "quarter" }, "period"],
    [{ per: "Daily" }, "calendar-day"],
    [{ per: "monthly" }, "period"],
  ])("%j is per %s", (cells, per) => expect(dealOf(cells).per).toBe(per));

  test.each(
    "MBbl/d|MMbbl|kbd|kb/d|Mboe|lots|Contracts|000 bbl|thousand barrels|MMcf/d|BBtu/d|MW|bbl/yr|bbl/Tag|t per annum|#N/A".split(
      "|",
    ),
  )("a unit of %s is refused", (unit) => expect(refused(swaps({ unit }))).toMatch(/^Row 2, column "unit": /));

  test.each([
    ...["bbl pd", "bbl-d", "bbl day"].map((unit) => [{ unit }, "calendar-day"]),
    ...["bbl pcm", "bbl month"].map((unit) => [{ unit }, "period"]),
    [{ unit: "bbl total", period: "whole" }, "period"],
    [{ unit: "bbl total", end: "2027-01-31" }, "period"],
    [{ unit: "n/a" }, undefined],
  ])("a span needs no divisor: %j", (cells, per) => expect(read(swaps(cells)).deals[0].per).toBe(per));

  test.each(["bbl total", "t p.a.", "bbl annually", "bbl/30 day", "koz", "MMlbs", "e3m3/d", "cargoes"])(
    "%s is not taken for a month's quantity",
    (unit) => expect(refused(swaps({ unit }))).toMatch(/^Row 2, column "unit": /),
  );

  test("a row of units is passed over, but what it says of a quantity or a rate is not", () => {
    const under = (unit) => swaps({}).replace("\n", `\n;;;;${unit};$/bbl\n`);
    expect(read(under("(bbl/d)")).deals).toEqual(read(swaps({ per: "day" })).deals);
    for (const unit of ["MBbls", "'000 bbl", "000"]) expect(refused(under(unit))).toMatch(/^Row 2, .* has a scale/);
    expect(refused("date,rate\n,%\n2027-12-21,0.1")).toContain("may be a percentage");
  });

  test("a daily unit in a column that is not known warns, and says how to read it", () => {
    const table = swaps({ "Volume Unit": "bbl/d", Index: "Gas Daily" });
    const doubts = (options) => read(table, options).warnings.filter(({ code }) => code === "unusual-input");
    const options = { columns: { "Volume Unit": "unit" } };
    expect(doubts({}).map(({ detail }) => detail)).toEqual([expect.stringContaining('{"Volume Unit": "unit"}')]);
    expect([read(table, options).deals[0].per, doubts(options)]).toEqual(["calendar-day", []]);
  });

  test("the quantity's own heading may hold its unit", () => {
    const under = (heading) => dealOf({ quantity: undefined, [heading]: "10" }, { columns: { [heading]: "quantity" } });
    expect([under("Volume (bbl/d)").per, under("Daily volume").per]).toEqual(["calendar-day", "calendar-day"]);
    expect(refusalOf(() => under("MBbl")).detail).toContain("has a scale");
  });

  test("labels that differ only in case warn", () =>
    expect(read(swaps([{ counterparty: "North" }, { counterparty: "NORTH" }])).warnings).toEqual([
      { code: "unusual-input", detail: expect.stringMatching(/^Row 3, column "counterparty": .*totalled apart/) },
    ]));

  test("a stand-in is not read beside the column's own name, and has no misspellings", () => {
    const extra = { volume: "99", commodity: "Crude", "trade id": "x", term: "1y", counterpart: "x", unti: "x" };
    const answer = read(swaps(extra));
    expect([answer.deals, answer.warnings.length]).toEqual([read(swaps({})).deals, 6]);
    expect(dealOf({ asset: undefined, legs: "A - B", commodity: "Crack" }).asset).toBeUndefined();
    const chain = "asset,month,strike,type,premium,volume\nA,F27,70,C,2,100";
    expect(assetsOf(chain).A.contracts[0].smile.premiums).toEqual([2]);
    expect(assetsOf("asset,date,value,close,rate,day\nA,2027-01-15,70.1,1,2,Fri").A.fixings).toEqual([FIXINGS[0]]);
  });
});

describe("options", () => {
  test("set fills only what is empty, and is not written as the file's cells are", () => {
    const { deals } = read(swaps([{ premium: "0,5" }, { premium: "" }]), { set: { premium: "1.5", paymentLag: 5 } });
    expect(deals.map(({ premium, paymentLag }) => [premium, paymentLag])).toEqual([
      [0.5, 5],
      [1.5, 5],
    ]);
    expect(read(swaps({ asset: undefined, legs: "A - B" }), WTI).deals[0].asset).toBeUndefined();
  });

  test("a heading that is named wins over a stand-in, and one with no name gives no warning", () => {
    const options = { ...WTI, columns: { Last: "price", Close: "" } };
    expect(read("Date,Close,Last\n2027-01-15,1,70.1", options)).toEqual({
      market: { assets: { WTI: { fixings: [FIXINGS[0]] } } },
      warnings: [],
    });
  });

  test.each([
    [{ set: { settles: "average" } }, /set: {"settles": "average"} fits no table.*deals/],
    [{ columns: { Floor: "buy put" } }, /fits no table/],
    [{ columns: { id: "idd" } }, /fits no table/],
    [{ set: { per: "week" } }, /^set: {"per": "week"}: "week" is not valid/],
    [{ dates: "day-first" }, /"1\/13\/2027" has the month first, but dates: "day-first" says otherwise/],
    [{ decimal: "," }, /"70.5" has a decimal point, but decimal: "," says otherwise/],
    [{ dates: "american" }, /day-first, month-first/],
    [{ column: {} }, /"column" is not a field/],
  ])("%j is refused", (options, words) => {
    const table = swaps({ start: "1/13/2027", "sell swap": "70.5" });
    expect(refusalOf(() => readSheet(table, undefined, options)).detail).toMatch(words);
  });

  test("a refusal quotes the header, and says all that it lacks", () =>
    expect(refused("Datum;Schluss\n15.1.27;70,1")).toMatch(/"Datum", "Schluss".*"asset".*"date".*"value"/));

  test("headers tell how a table is understood, though it would be refused", () =>
    expect(read("Title\nDate,Open,Close\nx,y,z", { headers: true }).tables).toEqual([
      {
        ...{ kind: "fixings", row: 2, lacks: [["asset"]], columns: ["asset", "date", "value", "month"] },
        headings: [{ heading: "Date", column: "date" }, { heading: "Open" }, { heading: "Close", column: "value" }],
      },
    ]));

  test.each([
    [{}, "?columns=paymnet%20lag=payment%20lag if it is, and ?columns=paymnet%20lag= if not"],
    [{ advice: "page" }, "[paymnet lag: payment lag] if it is, and [paymnet lag: pass over] if not"],
  ])("under the query %j, advice is worded for that caller", (query, words) =>
    expect(refusalOf(() => read(swaps({ "paymnet lag": "5" }), sheetOptionsOf(query))).detail).toContain(words),
  );

  test("map's other arguments are no options", () =>
    expect([swaps({})].map(readSheet)).toEqual([readSheet(swaps({}))]));

  test("a query gives them in either form, and is refused for what is nearly one", () => {
    const query = {
      set: ["asset=A=B"],
      "set[per]": "day",
      "set.book": "B",
      columns: "a=b=value",
      column: "LAST=",
      dates: "Day-First",
      key: "x",
    };
    expect(sheetOptionsOf(query)).toEqual({
      ...{ set: { asset: "A=B", per: "day", book: "B" }, columns: { "a=b": "value", LAST: "" } },
      ...{ dates: "day-first", caller: "query" },
    });
    const wrong = [
      { date: "day-first" },
      { per: "day" },
      { sets: "asset=A" },
      { set: "A" },
      { set: ["a=1", "a=2"] },
      { headers: "1" },
    ];
    for (const one of wrong) expect(refusalOf(() => sheetOptionsOf(one)).status).toBe(400);
    expect([tableOf({ table: "Paid" }), tableOf({})]).toEqual(["paid", undefined]);
    expect(refusalOf(() => tableOf({ table: "lots" })).detail).toContain("hedge");
  });
});
