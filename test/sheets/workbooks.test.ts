import { readFileSync } from "node:fs";
import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { PricingError } from "../../src/index.js";
import { DEFAULT_LIMITS } from "../../src/pricer/cost.js";
import { sheetResponseSchema } from "../../src/schema/sheet.js";
import { readWorkbook } from "../../src/sheets/workbook/read.js";
import { holds } from "../support/arbitraries.js";
import { refusalOf } from "../support/requests.js";
import { sheetXml, stating, typed, workbook, workbookFiles, zipOf } from "../support/workbooks.js";
import { read } from "./support.js";

const open = (bytes, options = undefined) => readWorkbook(bytes, DEFAULT_LIMITS, options);
const refusal = (bytes, options = undefined) => refusalOf(() => open(bytes, options));

const HEADER = ["id", "asset", "start", "end", "quantity", "buy put", "sell call"];
const collar = (call = 80, id = "a") => [
  id,
  "WTI",
  typed.day("2027-04-05"),
  typed.month("2027-12-01"),
  1.125,
  typed.money(60),
  call,
];
const { deals: COLLAR } = read(`${HEADER}\na,WTI,2027-04-05,2027-12,1.1250,60,80`);
const CURVE = [
  ["asset", "month", "price", "volatility"],
  ["WTI", typed.day("2027-02-01"), 75.1, typed.percent(0.337)],
];

describe("a treasury's other sheets", () => {
  const Book = [HEADER, collar()];
  const prices = (value) => [
    ["Date", "Price"],
    ["2027-01-04", value],
  ];

  test.each([
    [
      "a log",
      [
        ["Date", "Comment"],
        ["2027-01-04", "Added 2 trades"],
      ],
    ],
    [
      "cash",
      [
        ["Date", "Counterparty", "Amount"],
        ["2027-01-04", "North", 100],
      ],
    ],
    [
      "marks",
      [
        ["Month", "Counterparty", "Mark"],
        ["Jan-27", "North", 100],
      ],
    ],
  ])("%s is passed over", (_, Other) =>
    expect(open(workbook({ Book, Other }))).toEqual({
      deals: COLLAR,
      warnings: [{ code: "sheet-ignored", detail: expect.stringContaining('"Other"') }],
    }),
  );

  test("one that is nearly a table is refused, until it is hidden", () => {
    const sheets = {
      Book,
      Hedged: [
        ["Commodity", "Term", "Volume"],
        ["WTI", "Cal27", 5],
      ],
    };
    expect(refusal(workbook(sheets)).detail).toContain("hide it");
    expect(open(workbook(sheets, { hidden: ["Hedged"] })).deals).toEqual(COLLAR);
    expect(refusal(workbook({ ...sheets, Book: [HEADER, collar("x")] })).detail).not.toContain("hide it");
  });

  test("an option may be for one sheet, and then comes before one for all", () => {
    const bytes = workbook({ Oil: prices(70), Gas: prices(3) });
    expect(refusal(bytes).detail).toContain('set: {"Oil:asset": "ASSET"}');
    for (const oil of ["Oil:asset", "asset"])
      expect(open(bytes, { set: { [oil]: "WTI", "Gas:asset": "HH" } })).toEqual(read("Date,WTI,HH\n2027-01-04,70,3"));
    const options = { set: { asset: "WTI", "Gaz:asset": "HH" } };
    expect(refusal(bytes, options).detail).toContain('{"Gaz:asset": "HH"} fits no table');
  });
});

describe("cells", () => {
  test("typed dates and numbers need no guess, whatever the options say of text", () => {
    for (const options of [{}, { dates: "day-first", decimal: "," }])
      expect(open(workbook({ A: [HEADER, collar()] }), options)).toEqual({ deals: COLLAR, warnings: [] });
  });

  test("a quantity's format may show its unit", () => {
    const { deals } = open(workbook({ A: [HEADER, collar().with(4, typed.daily(1.125))] }));
    expect(deals).toEqual([{ ...COLLAR[0], per: "calendar-day" }]);
  });

  test("a month's last day that is shown as the month is that month, and starts no deal on the 30th", () => {
    const last = typed.month("2027-04-30");
    const assetOf = (heading) =>
      open(
        workbook({
          A: [
            [heading, "A"],
            [last, 1],
          ],
        }),
      ).market.assets.A;
    expect([assetOf("Month").contracts[0].month, assetOf("Date").fixings[0].date]).toEqual(["2027-04", "2027-04-30"]);
    const book = (place, cell) => workbook({ A: [HEADER, collar().with(place, cell)] });
    expect(open(book(3, last)).deals[0].to).toBe("2027-04-30");
    expect(refusal(book(2, last)).detail).toContain("holds 2027-04-30. For the whole month type its first day");
    expect(refusal(book(3, typed.month("2027-12-15"))).detail).toContain("holds 2027-12-15");
    expect(open(book(2, typed.month("2027-04-01"))).deals[0].from).toBe("2027-04");
  });

  test("dates may count from 1904, and a trade's may have a time", () => {
    const fixings = [
      ["Date", "A"],
      [typed.day("2027-01-15", "1904-01-01"), 1],
    ];
    expect(open(workbook({ A: fixings }, { date1904: true })).market.assets.A.fixings[0].date).toBe("2027-01-15");
    const rows = [
      [...HEADER, "trade date", "margined"],
      [...collar(), typed.time("2026-03-12T23:59:00"), true],
    ];
    expect(open(workbook({ A: rows })).deals[0]).toMatchObject({ tradeDate: "2026-03-12", margined: true });
  });

  test.each([
    ["a formula's stored value", typed.raw("><f>B1*2</f><v>80</v>")],
    ["a formula's text", typed.raw('t="str"><f>"80"</f><v>80</v>')],
    ["text", " $80.00"],
    ["a shared text in runs", typed.raw('t="s"><v>1</v>')],
  ])("%s", (_, cell) => {
    const strings = "<si><t>1</t></si><si><r><t>8</t></r><r><t>_x0030_</t></r><rPh><t>9</t></rPh></si>";
    expect(open(workbook({ A: [HEADER, collar(cell)] }, { strings })).deals).toEqual(COLLAR);
  });

  test.each([
    ["an error", typed.error],
    ["a formula with no value", typed.raw("><f>B1</f>")],
    ["a formula with an empty one", typed.raw("><f>B1</f><v/>")],
    ["a shared text that is missing", typed.raw('t="s"><v>7</v>')],
  ])("%s does not turn a collar into a floor, and is no fixing", (_, cell) => {
    expect(refusal(workbook({ Book: [HEADER, collar(cell)] })).detail).toMatch(
      /^Sheet "Book": Row 2, column "sell call": "#N\/A"/,
    );
    const fixings = [
      ["asset", "date", "value"],
      ["A", "2027-01-14", cell],
      ["A", "2027-01-15", 1],
    ];
    expect(open(workbook({ A: fixings })).market.assets.A.fixings).toEqual([{ date: "2027-01-15", value: 1 }]);
  });

  test("nor does an error in a heading, or a ceiling that is merged over two rows", () => {
    expect(refusal(workbook({ A: [HEADER.with(6, typed.error), collar()] })).detail).toContain(
      "the heading is an error",
    );
    const merged = sheetXml([HEADER, collar(), collar(null)], '<mergeCells><mergeCell ref="G2:G3"/></mergeCells>');
    expect(open(workbook({ A: merged })).deals).toEqual([...COLLAR, ...COLLAR]);
  });

  test("a day with no year shown may be a month that was mistyped, so it ends no deal", () => {
    const day = typed.yearless("2026-12-27");
    expect(refusal(workbook({ A: [HEADER, collar().with(3, day)] })).detail).toContain("Type a month as Jan 2027");
    expect(open(workbook({ A: [HEADER, collar().with(3, "Dec 2027")] })).deals).toEqual(COLLAR);
    expect(
      open(
        workbook({
          A: [
            ["Date", "A"],
            [day, 1],
          ],
        }),
      ).market.assets.A.fixings[0].date,
    ).toBe("2026-12-27");
  });

  test("a formula that gives no text is an empty cell", () =>
    expect(
      open(workbook({ A: [HEADER, collar(typed.raw('t="str"><f>""</f><v></v>'))] })).deals[0].payoffs,
    ).toHaveLength(1));

  test.each([
    [typed.percent(0.95), "not a percentage"],
    [typed.day("2027-01-01"), "is not a number"],
  ])("a strike of %j is refused", (cell, words) =>
    expect(refusal(workbook({ A: [HEADER, collar(cell)] })).detail).toContain(words),
  );

  test("tags may have a prefix, cells no address, and files no compression", () => {
    const xml = sheetXml([HEADER, collar()])
      .replace(/ r="\w+"/g, "")
      .replace(/<(\/?)/g, "<$1x:");
    expect(open(zipOf(workbookFiles({ A: xml }), 0)).deals).toEqual(COLLAR);
  });
});

describe("sheets", () => {
  test("they are joined, and one that is hidden or no table is passed over with a warning", () => {
    const sheets = {
      Notes: [
        ["Prepared by", "the desk"],
        ["Date", typed.day("2027-01-29")],
      ],
      Log: [
        ["Date", "Comment"],
        ["2027-01-29", "Checked"],
      ],
      Pivot: [
        ["Counterparty", "Commodity", "Volume", "Value"],
        ["North", "WTI", 10, 5],
      ],
      Empty: [],
      Old: [HEADER, collar(99)],
      Book: [["Title"], [], HEADER, [...collar(), null, "a remark"]],
      Curve: CURVE,
      Rates: [
        ["date", "rate"],
        ["2027-12-21", typed.percent(0.3)],
      ],
    };
    const { deals, market, warnings } = open(workbook(sheets, { hidden: ["Old"] }));
    expect([deals, market]).toEqual([
      COLLAR,
      {
        assets: { WTI: { contracts: [{ month: "2027-02", price: 75.1, volatility: 0.337 }] } },
        rate: [{ date: "2027-12-21", value: 0.3 }],
      },
    ]);
    expect(warnings.map(({ code, detail }) => `${code} ${detail.split('"')[1]}`)).toEqual([
      ...["Notes", "Log", "Pivot", "Old"].map((name) => `sheet-ignored ${name}`),
      "column-ignored Book",
    ]);
  });

  test("an option goes to each sheet that can use it", () => {
    const book = [[...HEADER.slice(0, 5), "Price"], collar().slice(0, 6)];
    const { deals, market } = open(workbook({ Book: book, Curve: CURVE }), {
      columns: { Price: "sell swap" },
      set: { per: "day" },
    });
    expect(deals[0]).toMatchObject({ per: "calendar-day", payoffs: [{ side: "sell", type: "swap", strike: 60 }] });
    expect(market.assets.WTI.contracts[0].price).toBe(75.1);
  });

  test.each([
    [
      "a book that lacks a column",
      workbook({ A: [HEADER.slice(0, 5)], B: CURVE }),
      /^Sheet "A": .*no column "buy put"/,
    ],
    [
      "two prices",
      workbook({ A: CURVE, B: [CURVE[0], CURVE[1].with(2, 76)] }),
      /75.1 in sheet "A", and 76 in sheet "B"/,
    ],
    ["no table", workbook({ A: CURVE }, { hidden: ["A"] }), /no table to read.*hidden/],
    ["an old workbook", Buffer.from("d0cf11e0a1b11ae1", "hex"), /save it as .xlsx/],
    ["another zip", zipOf({ "content.xml": "<a/>" }), /no .xlsx workbook/],
    ["text", Buffer.from("a,b"), /readSheet/],
    ["half a file", workbook({ A: CURVE }).subarray(0, 900), /cut short/],
    [
      "a changed byte",
      Buffer.from(
        zipOf(workbookFiles({ A: CURVE }), 0)
          .toString("latin1")
          .replace("75.1", "76.1"),
        "latin1",
      ),
      /corrupted/,
    ],
  ])("%s is refused", (_, bytes, words) => expect(refusal(bytes).detail).toMatch(words));

  test("LibreOffice saved the example", () => {
    const bytes = readFileSync(new URL("../../examples/close/hedges.xlsx", import.meta.url));
    const { deals, market } = open(bytes, { columns: { Floor: "buy put", Ceiling: "sell call" } });
    expect(deals[0]).toMatchObject({ tradeDate: "2026-09-14", to: "2027-06-30", quantity: 1500, per: "calendar-day" });
    expect(market.assets.WTI.contracts[0]).toEqual({ month: "2027-04", price: 70.85, volatility: 0.37 });
  });
});

describe("limits", () => {
  const rows = (xml) => `<worksheet><sheetData>${xml}</sheetData></worksheet>`;
  const text = `<si><t>${"x".repeat(30_000)}</t></si>`;

  test.each([
    ["a size that is stated", () => stating(workbook({ A: CURVE }), "xl/s0.xml", 2 ** 30), 413, "inflates to"],
    [
      "a size that is understated",
      () => stating(workbook({ A: rows(" ".repeat(1e6)) }), "xl/s0.xml", 100),
      400,
      "size that it states",
    ],
    ["cells", () => workbook({ A: rows("<c></c>".repeat(1e6 + 1)) }), 413, "cells"],
    [
      "cells that are far apart",
      () => workbook({ A: rows('<row><c r="ALL1"><v>1</v></c></row>'.repeat(1001)) }),
      413,
      "cells",
    ],
    ["rows", () => workbook({ A: rows("<row><c><v>1</v></c></row>".repeat(100_001)) }), 413, "rows"],
    ["columns", () => workbook({ A: rows('<row><c r="XFD1"><v>1</v></c></row>') }), 413, "columns"],
    [
      "one text in every cell",
      () => workbook({ A: rows('<row><c t="s"><v>0</v></c></row>'.repeat(2000)) }, { strings: text }),
      413,
      "characters",
    ],
    ["merged cells", () => workbook({ A: sheetXml(CURVE, '<mergeCell ref="A2:A9999999"/>') }), 413, "cells"],
    ["sheets", () => workbook(Object.fromEntries(Array.from({ length: 101 }, (_, k) => [k, []]))), 413, "sheets"],
    ["nesting", () => workbook({ A: "<a>".repeat(1e5) }), 400, "nested"],
    ["one long tag", () => workbook({ A: `<a ${'b="1" '.repeat(1e6)}/>` }), 400, "does not end"],
  ])("%s", (_, bytes, status, words) =>
    expect(refusal(bytes())).toMatchObject({ status, detail: expect.stringContaining(words) }),
  );

  test("the heap and the book's size hold over all the sheets", () => {
    const bytes = workbook({ A: [HEADER, collar()], B: [HEADER, collar()] });
    expect(refusal(bytes, { mostHeapBytes: 10_000 }).status).toBe(413);
    expect(refusalOf(() => readWorkbook(bytes, { maxTrades: 1 })).detail).toContain("2 deals");
  });
});

test("a damaged workbook gives a valid part of a request, or a refusal", () => {
  const files = workbookFiles(
    {
      Book: sheetXml([HEADER, collar(), collar(typed.raw('t="s"><v>0</v>'))], '<mergeCell ref="A2:A3"/>'),
      Curve: CURVE,
      Wide: [
        ["Date", "A", "B"],
        [typed.day("2027-01-15"), 1, typed.error],
      ],
    },
    { strings: "<si><t>80</t></si>" },
  );
  const at = fc.noBias(fc.nat(1e6));
  const scrap = fc.constantFrom(
    "",
    ...'<>/"&;:=-0 9\0',
    "1e999",
    "-1",
    "9".repeat(12),
    "__proto__",
    "constructor",
    "&#x110000;",
    "</c>",
    "<row/>",
    "<![CDATA[",
    "../",
  );
  const cut = (text, [where, length, put]) =>
    text.slice(0, where % text.length) + put + text.slice((where % text.length) + length);
  const edits = fc.array(fc.tuple(at, fc.nat(4), scrap), { minLength: 1, maxLength: 2 });
  const outcomes = new Set();
  holds(fc.tuple(fc.constantFrom("the zip", ...Object.keys(files)), edits), 150, ([path, drawn]) => {
    const bytes = files[path]
      ? zipOf({ ...files, [path]: drawn.reduce(cut, files[path]) }, 0)
      : Buffer.from(drawn.reduce(cut, zipOf(files).toString("latin1")), "latin1");
    try {
      sheetResponseSchema.parse(open(bytes));
      outcomes.add("read");
    } catch (error) {
      if (!(error instanceof PricingError && error.status < 500)) throw error;
      outcomes.add("refused");
    }
  });
  expect(outcomes.size).toBe(2);
});
