// Each refusal of a table, and what comes of doing as it says.
import { describe, expect, test } from "vitest";
import { refusalOf } from "../support/requests.js";
import { read, swaps } from "./support.js";

const WTI = { set: { asset: "WTI" } };
const FIXING = { market: { assets: { WTI: { fixings: [{ date: "2027-01-04", value: 70.125 }] } } } };
const CURVE = { market: { assets: { WTI: { contracts: [{ month: "2027-06", price: 73.2 }] } } } };
const RATE = { market: { assets: {}, rate: [{ date: "2027-12-21", value: 0.04 }] } };
const dealWith = (fields) => ({ deals: [{ ...read(swaps({})).deals[0], ...fields }] });
const COLLAR = dealWith({
  payoffs: [
    { side: "buy", type: "put", strike: 60 },
    { side: "sell", type: "call", strike: 80 },
  ],
});
const sideless = swaps({ "sell swap": undefined, Floor: "60", Ceiling: "80" });

function meaning(table, options) {
  const { warnings: _, ...content } = read(table, options);
  return content;
}

describe("the options that a refusal shows", () => {
  /** `picks` has the number of each one that is taken, and what the user writes for its capitals. */
  test.each([
    ["no asset", "Date,Price\n2027-01-04,70.125", {}, [[0, "WTI"]], FIXING],
    ["an asset under another name", "Hub,Date,Price\nWTI,2027-01-04,70.125", {}, [[1, "Hub"]], FIXING],
    [
      "no known name",
      "Datum;Schluss\n2027-01-04;70,1250",
      {},
      [
        [0, "WTI"],
        [2, "Datum"],
        [3, "Schluss"],
      ],
      FIXING,
    ],
    ["an index with no name", ",Close\n2027-01-04,70.125", WTI, [[0, ""]], FIXING],
    ["no value", "Date,Open,Last\n2027-01-04,1,70.125", WTI, [[0, "Last"]], FIXING],
    ["two series for one asset", "Date,A,B\n2027-01-04,1,70.125", WTI, [[1, "B"]], FIXING],
    ["day or month first", "Date,Price\n1/4/2027,70.125", WTI, [[1]], FIXING],
    ["point or comma", "Date;Price\n2027-01-04;70,125", WTI, [[1]], FIXING],
    ["no month", "Contract,Settle\nM27,73.2", WTI, [[1, "Contract"]], CURVE],
    ["no price", "Month,Last\nM27,73.2", WTI, [[0, "Last"]], CURVE],
    ["a misspelling", swaps({ "paymnet lag": "5" }), {}, [[0]], dealWith({ paymentLag: 5 })],
    ["no misspelling", swaps({ pre: "5" }), {}, [[1]], dealWith({})],
    ["a column twice", swaps({ from: "2027-01", start: "x" }), {}, [[0]], dealWith({})],
    [
      "no side",
      swaps({ "sell swap": undefined, "B/S": "sell", type: "swap", strike: "70" }),
      {},
      [[0, "B/S"]],
      dealWith({}),
    ],
    ["a forgotten CapPrice", sideless.replace("Ceiling", "CapPrice"), { columns: { Floor: "buy put" } }, [[1]], COLLAR],
    ["rates under another name", "Date,Zero Rate\n2027-12-21,4%", {}, [[0, "Zero Rate"]], RATE],
    ["rates by maturity", "Maturity,Rate\n2027-12-21,4%", {}, [[0, "Maturity"]], RATE],
    [
      "a close with a footnote",
      "Date,Open,Close*\n2027-01-04,1,70.125",
      {},
      [
        [0, "WTI"],
        [2, "Close*"],
      ],
      FIXING,
    ],
    [
      "a close or last",
      "Date,Close/Last\n2027-01-04,70.125",
      {},
      [
        [0, "WTI"],
        [2, "Close/Last"],
      ],
      FIXING,
    ],
    ["a vendor's open", "Dates,PX_OPEN,PX_LAST\n2027-01-04,1,70.125", WTI, [[0, "PX_LAST"]], FIXING],
    [
      "a dated curve",
      "Date,Contract,Settle\n2027-01-04,CLM27,73.2\n2027-01-04,CLN27,73",
      WTI,
      [[0]],
      meaning("month,price\nM27,73.2\nN27,73", WTI),
    ],
    [
      "two symbols",
      "Date,Symbol,Close\n2027-01-04,CL,70\n2027-01-04,NG,3",
      WTI,
      [[0]],
      meaning("Date,CL,NG\n2027-01-04,70,3"),
    ],
    [
      "fixings beside their month",
      "Date,Month,WTI\n2027-01-04,Jan-27,70\n2027-01-05,Jan-27,71",
      {},
      [[0]],
      meaning("Date,WTI\n2027-01-04,70\n2027-01-05,71"),
    ],
    ["two roots", "Date,CLM27,NGN27\n2027-01-04,70,3", WTI, [[0]], meaning("Date,M27\n2027-01-04,70", WTI)],
    [
      "deals by month",
      "Commodity,Month,Volume,Swap\nWTI,Q1 27,10,70",
      {},
      [[1, "Month"], [6]],
      meaning("asset,term,quantity,sell swap\nWTI,Q1 27,10,70"),
    ],
    ["who bought", sideless, {}, [[1], [4]], COLLAR],
    ["a forgotten ceiling", sideless, { columns: { Floor: "buy put" } }, [[1]], COLLAR],
    ["a row with no strike", swaps({ "sell swap": "", Floor: "60", Ceiling: "80" }), {}, [[0], [3]], COLLAR],
    ["a type that is a label", swaps({ Type: "Swap" }), {}, [[0]], dealWith({})],
    [
      "a history of contracts",
      "Date,Month,Settle\n2027-01-04,M27,70\n2027-01-05,M27,71",
      WTI,
      [[0]],
      {
        market: {
          assets: {
            WTI: {
              contracts: [
                {
                  month: "2027-06",
                  fixings: [
                    { date: "2027-01-04", value: 70 },
                    { date: "2027-01-05", value: 71 },
                  ],
                },
              ],
            },
          },
        },
      },
    ],
    [
      "rates and factors",
      "date,rate,discount factor\n2027-12-21,4%,0.96",
      {},
      [[0]],
      { market: { assets: {}, discountFactors: [{ date: "2027-12-21", value: 0.96 }] } },
    ],
    [
      "volatilities and premiums",
      "month,strike,volatility,premium\nM27,70,0.3,2",
      WTI,
      [[0]],
      {
        market: {
          assets: { WTI: { contracts: [{ month: "2027-06", smile: { strikes: [70], volatilities: [0.3] } }] } },
        },
      },
    ],
  ])("%s", (_, table, given, picks, wanted) => {
    const { detail } = refusalOf(() => read(table, given));
    const shown = [...detail.matchAll(/\b(set|columns|dates|decimal): ({.*?}|".*?")/g)];
    const options = structuredClone(given);
    for (const [k, word] of picks) {
      const [, option, text] = shown[k];
      const value = JSON.parse(text.replace(/HEADING|ASSET/, word));
      options[option] = typeof value === "string" ? value : { ...options[option], ...value };
    }
    expect(meaning(table, options)).toEqual(wanted);
  });
});

describe("the change to a table that a refusal asks for", () => {
  const rates = (value) => ({ market: { assets: {}, rate: [{ date: "2027-12-21", value }] } });
  const deal = (cells, words, mended, fields = {}) => [
    swaps(cells),
    words,
    swaps({ ...cells, ...mended }),
    dealWith(fields),
  ];
  const edit = (table, words, from, to, wanted) => [table, words, table.replace(from, to), wanted];
  const fixing = "asset,date,value\nWTI,2027-01-04,70.125";
  const curve = "asset,month,price\nWTI,M27,73.2";

  test.each([
    deal(
      { quantity: "1.5", unit: "MBbl/d" },
      "Multiply the quantity out",
      { quantity: "1500", unit: "bbl/d" },
      { quantity: 1500, per: "calendar-day" },
    ),
    deal(
      { quantity: "120", unit: "bbl/yr" },
      "restate the quantity",
      { quantity: "10", unit: "bbl/month" },
      { per: "period" },
    ),
    deal({ per: "period", unit: "bbl/d" }, "keep the one that is right", { per: "" }, { per: "calendar-day" }),
    deal(
      { per: "month", period: "quarter" },
      "for that period",
      { per: "quarter", quantity: "30" },
      { per: "period", period: "quarter", quantity: 30 },
    ),
    deal({ per: "week" }, "use one of", { per: "day" }, { per: "calendar-day" }),
    deal({ unit: "#REF!" }, "mend it", { unit: "bbl" }),
    deal({ margined: "cleared" }, "write yes or no", { margined: "yes" }, { margined: true }),
    deal({ "buy put": "n/a" }, "only if there is no such figure", { "buy put": "" }),
    deal({ "sell swap": "95%" }, "write the amount", { "sell swap": "70" }),
    deal({ quantity: "$10" }, "take the currency's sign out", { quantity: "10" }),
    deal({ quantity: "(10)" }, "use side", { quantity: "10" }),
    deal({ start: "46388" }, "format the column as dates", { start: "1/1/2027" }, { from: "2027-01-01" }),
    deal({ end: "Winter 27" }, "a month as 2027-04", { end: "2027-03" }),
    deal({ end: "" }, "Fill it in", { end: "2027-03" }),
    deal({ legs: "A - B" }, "keep one", { legs: "" }),
    deal(
      { "exercise date": "2026-12-30" },
      '"exercise by": the row needs it',
      { "exercise by": "owner" },
      { exercise: { date: "2026-12-30", by: "owner" } },
    ),
    deal({ premium: "0,5", "sell swap": "70.0" }, "all one way", { premium: "0.5" }, { premium: 0.5 }),
    deal(
      { asset: undefined, legs: "A -B" },
      "a space on each side",
      { legs: "A - B" },
      {
        asset: undefined,
        legs: [
          { asset: "A", weight: 1 },
          { asset: "B", weight: -1 },
        ],
      },
    ),
    edit("date,rate\n2027-12-21,3.9", "If it is, write 3.9%", "3.9", "3.9%", rates(0.039)),
    edit("date,rate\n2027-12-21,0.3", "If not, multiply it by 100 and add %", "0.3", "30%", rates(0.3)),
    edit(`${fixing}\nWTI,2027-01-04,71`, "keep one", /\n.*71$/, "", FIXING),
    edit(`${fixing}\nWTI,2027-01-05,holiday`, "Empty the cell", "holiday", "", FIXING),
    edit(`${fixing}\nwti,2027-01-04,70.125`, "spell them alike", "wti", "WTI", FIXING),
    edit("WTI,2027-01-04,70.125", "add a row that names its columns", /^/, "asset,date,value\n", FIXING),
    edit("asset|date|value\nWTI|2027-01-04|70.125", "Commas, semicolons or tabs", /\|/g, ",", FIXING),
    edit("asset,month,price\nWTI,M27,73,2", "put quotes around", "73,2", '"73,2"', CURVE),
    edit('asset,month,price\n"WTI,M27,73.2', "Close it", '"WTI', '"WTI"', CURVE),
    edit("asset,month,price", "add some", /$/, "\nWTI,M27,73.2", CURVE),
    edit(`${curve}\nWTI,Jun-27,73.2`, "keep one", /\n.*$/, "", CURVE),
    edit("asset,month,price,product\nWTI,CSM27,73.2,NYMEX:CL", "mend the one that is wrong", ":CL", ":CS", {
      market: { assets: { WTI: { ...CURVE.market.assets.WTI, product: "NYMEX:CS" } } },
    }),
  ])("%j: %s", (table, words, mended, wanted) => {
    expect(refusalOf(() => read(table)).detail).toContain(words);
    expect(meaning(mended)).toEqual(wanted);
  });
});
