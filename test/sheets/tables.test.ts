import { describe, expect, test } from "vitest";
import { readSheet } from "../../src/sheets/read-sheet.js";
import { refusalOf } from "../support/requests.js";
import { read, refused, saved, swaps } from "./support.js";

const BOOK = saved("clean-deals").toString();

describe("a table as people save it", () => {
  test.each(["american-deals", "european-deals", "american-futures", "european-futures"])("%s", (name) =>
    expect({ ...read(saved(name)), warnings: [] }).toEqual(read(saved(name.replace(/\w+/, "clean")))),
  );

  test.each([
    ["UTF-16 with tabs", Buffer.from(`\ufeff${BOOK.replaceAll(",", "\t")}`, "utf16le")],
    ["UTF-16, high byte first", Buffer.from(BOOK, "utf16le").swap16()],
    ["accents apart", BOOK.normalize("NFD")],
    ["old line ends", BOOK.replaceAll("\n", "\r")],
    ["spaces and quotes", BOOK.replace(/[^,\n]+/g, ' "$&" ')],
    ["titles", `sep=,\n\n"Book; as of, today"\nAsset,WTI,Date,2026-12-21\n${BOOK}`],
    ["other headings", BOOK.replace("start,end", "From,TO").replace("payment lag,buy put", '"Payment\nLag",BUY_PUT')],
    ["keywords as words", BOOK.replaceAll("calendar-day", "Calendar Day")],
    ["formatted to the bottom", BOOK + ",,,,,,,,,,,,\r\n".repeat(100_000)],
  ])("%s", (_, table) => expect(read(table)).toEqual(read(BOOK)));

  test("windows-1252 is not Latin-1, and a declared charset is used", () => {
    const bytes = Buffer.from(swaps({ book: "\x8akoda \x96 \xe9", premium: "2 \x80" }), "latin1");
    expect(read(bytes).deals[0]).toMatchObject({ book: "Škoda – é", premium: 2 });
    const cyrillic = Buffer.from(swaps({ book: "\xd3\xf0\xe0\xeb" }), "latin1");
    expect(read(cyrillic, { charset: "windows-1251" }).deals[0].book).toBe("Урал");
  });

  test.each([
    ["a workbook", Buffer.from("PK\x03\x04\x14\x00"), /save the sheet as CSV/],
    ["an old workbook", Buffer.from("d0cf11e0a1b11ae1", "hex"), /save the sheet as CSV/],
    ["two encodings", Buffer.concat([Buffer.from(BOOK), Buffer.from([0xe9])]), /encoding .* line 4/],
    ["another code page", Buffer.from(swaps({ book: "\xd3\xf0\xe0\xeb" }), "latin1"), /encoding .* line 2/],
    ["nothing", "\r\n", /empty/],
    ["no header", BOOK.slice(BOOK.indexOf("\n")), /No header/],
    ["only a header", BOOK.slice(0, BOOK.indexOf("\n")), /no row follows/],
    ["a comma with no quotes", BOOK.replace("2500", "2,500"), /^Row 3 has 14 cells, and the header 13/],
    ["an open quote", `title\n\n${BOOK.replace("H-102", '\n"H-102')}`, /^Row 6, column 1: a quote/],
    ["ditto marks", swaps([{ note: '"' }, { note: '"' }]), /^Row 2, column "note": .*next row/],
    ["a note", `${BOOK}Checked,,,,,17000,,,,,,,`, /^Row 6, column "asset": .*note/],
    ["no table at all", { deals: [] }, /text or bytes/],
  ])("%s is refused", (_, table, words) => expect(refused(table)).toMatch(words));

  test("rows are numbered as a spreadsheet shows them, and each bad one is named", () => {
    const rows = swaps([{ book: '"two\r\nlines"' }, { quantity: "x" }, { per: "", end: "" }]).replace(
      /\n(?=a)/g,
      "\n \n",
    );
    const { errors } = refusalOf(() => read(`\nTitle\n;;\n\n${rows}`));
    expect(errors.map(({ detail }) => detail.split(":")[0])).toEqual([
      'Row 9, column "quantity"',
      'Row 11, column "end"',
    ]);
  });

  test("a row that is short, or above the header, gets a warning", () => {
    const [header, first, ...rest] = BOOK.split("\n");
    const { deals, warnings } = read([first, header, ...rest].join("\n").replace(/,+$/gm, ""));
    expect(deals).toEqual(read(BOOK).deals.slice(1));
    expect(warnings.map(({ detail }) => detail)).toEqual([
      expect.stringMatching(/^Row 3, column "premium": the row ends before it.* 1 more place/),
      expect.stringMatching(/^Row 1, .* above the header/),
    ]);
  });
});

describe("columns", () => {
  test("one that is not known is passed over, with a warning", () => {
    const { deals, warnings } = read(
      swaps({ "": "0", Notes: '6" line', bid: "1,5", "end date": "x", size: "" }).replace(";size", ";"),
    );
    expect(deals).toEqual(read(swaps({})).deals);
    expect(warnings.map(({ code, detail }) => `${code} ${detail}`)).toEqual([
      "column-ignored Column 7 has no name, and is passed over.",
      ...["Notes", "bid", "end date"].map(
        (name) => `column-ignored Column "${name}" is not known, and is passed over.`,
      ),
    ]);
  });

  test.each([
    ["paymnet lag", "payment lag"],
    ["Premium ($/bbl)", "premium"],
    ["sel call", "sell call"],
    ["pre", "per"],
    ["payment calender", "payment calendar"],
  ])("%s is taken for a misspelling", (heading, meant) =>
    expect(refused(swaps({ [heading]: "5" }))).toContain(`Row 1, column "${heading}": this looks like "${meant}"`),
  );

  test("a row with nothing but such a column is empty", () =>
    expect(read(`${swaps({ check: "ok" })}\n;;;;;;ok`).deals).toEqual(read(swaps({})).deals));

  test("a name is no misspelling of a column that the table has", () =>
    expect(read(swaps({ premium: "1", premiums: "2" })).deals[0].premium).toBe(1));

  test.each([
    [{ from: "2027-02" }, /"from": column 3, "start", is the same/],
    [{ end: undefined }, /no column "end".* deals/],
    [{ legs: "A - B" }, /"legs": .*keep one/],
    [{ side: "buy" }, /"side": .*not both/],
    [{ ratio: "2" }, /"ratio": .*not both/],
    [{ "sell swap": "" }, /"sell swap": .*no strike/],
    [{ "sell swap": undefined, strike: "70", type: "put" }, /"side": the row needs it/],
    [{ per: "week" }, /"per": .*calendar-day, pricing-day/],
  ])("%j is refused", (cells, words) => expect(refused(swaps(cells))).toMatch(words));
});

describe("deals", () => {
  test("rows that share an id stay apart, and one with none is named by its row", () => {
    const leg = { "sell swap": undefined, side: "Sell", type: "CALL", strike: "Solve", ratio: "2" };
    const { deals } = read(
      swaps([
        { ...leg, id: "007" },
        { ...leg, id: "007" },
        { ...leg, id: "" },
      ]),
    );
    expect(deals.map(({ id }) => id)).toEqual(["007", "007", "row 4"]);
    expect(deals[1].payoffs).toEqual([{ side: "sell", type: "call", strike: "solve", ratio: 2 }]);
  });

  test("a 0 that may stand for an empty cell gets a warning", () =>
    expect(read(swaps({ "buy call": "0" })).warnings[0].detail).toContain('"buy call": 0 is read as a strike'));
});

describe("markets", () => {
  test("futures", () => {
    const table = `asset,month,price,product,decorrelation,last trade,option expiry,volatility,25 delta call,atm,5P
      A,F27,70,nymex:cl,,2026-12-18,2026-12-15,30%,,,
      constructor,F27,,,,,,,,,
      A,G27,71,,3%,,,,0.28,0.3,0.4`;
    expect(read(table).market.assets).toEqual({
      A: {
        product: "NYMEX:CL",
        decorrelation: 0.03,
        contracts: [
          { month: "2027-01", price: 70, volatility: 0.3, lastTrade: "2026-12-18", optionExpiry: "2026-12-15" },
          { month: "2027-02", price: 71, smile: { deltas: [-0.05, 0.5, 0.25], volatilities: [0.4, 0.3, 0.28] } },
        ],
      },
      constructor: { contracts: [{ month: "2027-01" }] },
    });
  });

  test("a chain, of which a row with no quote is passed over", () => {
    const { market, warnings } = read(`asset,month,strike,type,volatility,premium
      A,F27,60,Put,35%,
      A,G27,60,p,,$1.25
      A,F27,70,C,,
      B,F27,5,,0.5,
      A,Jan-27,80,CALL,0,`);
    expect(market.assets).toEqual({
      A: {
        contracts: [
          { month: "2027-01", smile: { strikes: [60, 80], types: ["put", "call"], volatilities: [0.35, 0] } },
          { month: "2027-02", smile: { strikes: [60], types: ["P"], premiums: [1.25] } },
        ],
      },
      B: { contracts: [{ month: "2027-01", smile: { strikes: [5], volatilities: [0.5] } }] },
    });
    expect(warnings).toEqual([
      { code: "quotes-dropped", detail: expect.stringMatching(/^Row 4, column "volatility"/) },
    ]);
  });

  test("fixings, of which a repeat counts once", () =>
    expect(
      read("Date;Asset;Value\n20.04.20;WTI;(37,63)\n1.5.20;WTI;19,78\n20.4.2020;WTI;-37,63").market.assets,
    ).toEqual({
      WTI: {
        fixings: [
          { date: "2020-04-20", value: -37.63 },
          { date: "2020-05-01", value: 19.78 },
        ],
      },
    }));

  test.each([
    ["asset,month,price\nA,F27,70\nA,Jan-27,71", /^Row 3, column "month": row 2 /],
    ["asset,month,price\nWTI,F27,70\nwti,G27,71", /^Row 3, column "asset": .*row 2/],
    ["asset,month,price\n__proto__,F27,70", /^Row 2, column "asset"/],
    ["asset,month,price,product\nA,F27,70,ICE:B\nA,G27,71,ICE:G", /^Row 3, column "product"/],
    ["asset,month,price,volatility,ATM\nA,F27,70,0.3,0.3", /^Row 2, column "volatility"/],
    ["asset,month,last\nA,F27,70", /no column "price".* futures/],
    ["asset,date,value\nA,2026-12-01,70\nA,1-Dec-26,71", /^Row 3, column "value": row 2 gives 70/],
    ["asset,month,strike,volatility,premium\nA,F27,70,0.3,2", /^Row 2, column "premium": .*keep one column/],
    ["asset,month,strike,type,volatility,premium\nA,F27,70,C,0.3,\nA,F27,75,C,,2", /^Row 3, column "premium": .*row 2/],
    ["asset,month,strike,type,volatility\nA,F27,70,,0.3\nA,F27,75,C,0.3", /^Row 3, column "type": .*row 2/],
    ["asset,month,strike,premium\nA,F27,70,2", /^Row 2, column "type": the row needs it/],
    ["asset,start,end,qty,strike\nA,F27,G27,1,70", /no column "quantity".* deals/],
    ["asset,date,value\nA,Dec-26,70", /^Row 2, column "date"/],
  ])("%j is refused", (table, words) => expect(refused(table)).toMatch(words));
});

test("a table is held to the limits of JSON, and to a size", () => {
  const months = Array.from({ length: 1201 }, (_, k) => `A,${1 + (k % 12)}/${2000 + Math.floor(k / 12)},70`);
  const overLimits = [
    () => readSheet(BOOK, { maxTrades: 3 }),
    () => read(BOOK, { mostHeapBytes: 10_000 }),
    () => read(`asset,month,price\n${months.join("\n")}`),
    () => read(`asset,month,strike,volatility${"\nA,F27,70,0.3".repeat(1001)}`),
    () => read(`${BOOK}${"\n".repeat(100_000)}x`),
    () => read(`${BOOK}${",".repeat(1e6)}x`),
    () => read(`${BOOK}${",".repeat(1000)}x`),
    () => read(`${BOOK}${"x".repeat(70_000)}`),
    () => read(swaps({ legs: "A + ".repeat(1001) })),
  ];
  for (const call of overLimits) expect(refusalOf(call).code).toBe("limit-exceeded");
  expect(readSheet(BOOK, { maxTrades: 4 }).deals).toHaveLength(4);
});
