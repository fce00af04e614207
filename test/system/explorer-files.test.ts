import { readFileSync } from "node:fs";
import { unzipSync } from "fflate";
import { expect, test } from "vitest";
import { asPrevious, joinSheets, readSheet, readWorkbook } from "../../src/index.js";
import { expectPrinted, KEY, openPage } from "../explorer/browser.js";

const shipped = (path) => readFileSync(new URL(`../../examples/${path}`, import.meta.url));
const [HEDGES, SETTLEMENTS, JANUARY] = ["hedges.xlsx", "settlements.csv", "january.csv"].map((name) =>
  shipped(`close/${name}`),
);

const rowsOf = (page, selector) =>
  page.$$eval(`${selector} tbody tr`, (rows) => rows.map((row) => [...row.cells].map((cell) => cell.textContent)));

async function downloaded(page, name) {
  const [download] = await Promise.all([page.waitForEvent("download"), page.getByRole("button", { name }).click()]);
  return readFileSync(await download.path());
}

test("a month is closed from a dropped workbook, and the next month's files need no naming", async () => {
  const { page, drop, enter, settled, texts, ask, request, reload } = await openPage();
  await drop({ "hedges.xlsx": HEDGES, "WTI Feb 2027.csv": SETTLEMENTS });
  expect(await texts("#tables h3")).toEqual(["hedges.xlsx is not read yet", "WTI Feb 2027.csv is not read yet"]);
  expect(await page.innerText("#tables")).toMatch(/\[Floor: buy put\][\s\S]*do not say which asset/);
  for (const [heading, column] of Object.entries({ Floor: "buy put", Ceiling: "sell call", Tenor: "pass over" })) {
    await page.getByLabel(`${heading} in hedges.xlsx`).selectOption({ label: column }, { force: true });
    await settled();
  }
  await enter("asset of WTI Feb 2027.csv", "WTI");
  await drop({ "january.csv": JANUARY }, "#add-previous");
  expect(await texts("#headline li")).toEqual(["Enter the valuation date.", "Enter the date of the last close."]);
  await enter("Valuation date", "2027-02-26");
  await enter(/^Last close/, "2027-01-29");

  const close = joinSheets([
    await readWorkbook(HEDGES, {}, { columns: { Floor: "buy put", Ceiling: "sell call" } }),
    readSheet(SETTLEMENTS, {}, { set: { asset: "WTI" } }),
    asPrevious(readSheet(JANUARY)),
    { market: { valuationDate: "2027-02-26" }, previous: { valuationDate: "2027-01-29" } },
  ]);
  expect(await request()).toEqual(close);
  expect(await page.isVisible("#text")).toBe(false);
  const { total, counterparties } = await ask("/v1/deals", close);
  const stepsOf = ({ pnl, settled, value }) => [
    ...[pnl.opening, pnl.new, pnl.time, pnl.price.WTI, pnl.volatility.WTI],
    ...[pnl.correlation + pnl.rate, -settled, value],
  ];
  const inUnits = (values) => values.map((value) => (Math.round(value) + 0).toLocaleString("en-US").replace("-", "−"));
  const expectClosed = async () => {
    expectPrinted(
      (await texts("#headline .value")).slice(0, 3),
      [total.value, total.pnl.profit, total.settled],
      7,
      "top",
    );
    // Structure, and the four columns beside Settle.
    expect(await page.innerText("#headline")).toMatch(/Valuation date 26 Feb 2027[\s\S]*5 warnings/);
    expect(await texts(".failure")).toEqual([]);
  };
  await expectClosed();
  expect(await rowsOf(page, "#totals")).toEqual(
    Object.entries({ ...counterparties, "All deals": total }).map(([name, one]) => [name, ...inUnits(stepsOf(one))]),
  );
  expect((await texts("#waterfall .labels text")).map((text) => text.replace("+", ""))).toEqual(
    inUnits(stepsOf(total).toSpliced(5, 1)),
  );
  // The swap sold 1,500 barrels a day at 76.25.
  const january = readSheet(SETTLEMENTS, {}, { set: { asset: "WTI" } }).market.assets.WTI.fixings.filter(({ date }) =>
    date.startsWith("2027-01"),
  );
  const invoice = 1500 * 31 * (76.25 - january.reduce((sum, { value }) => sum + value, 0) / january.length);
  const [swap] = await rowsOf(page, "#payments");
  expect(swap.join(" ")).toMatch(/^H-101North Bank 2027-0146,500 at .*5 Feb 2027$/);
  expectPrinted([swap[2].replace("5 Feb 2027", "")], [invoice], 7, "invoice");

  const workbook = unzipSync(await downloaded(page, "Download workbook"));
  const sheets = [
    ...Buffer.from(workbook["xl/workbook.xml"])
      .toString()
      .matchAll(/<sheet name="(\w+)"/g),
  ];
  expect(sheets.map(([, name]) => name.toLowerCase())).toEqual([
    "summary",
    "deals",
    "periods",
    "paid",
    "hedge",
    "profit",
    "warnings",
  ]);

  await page.setViewportSize({ width: 360, height: 740 });
  await expect.poll(async () => (await rowsOf(page, "#totals"))[0].length).toBe(3);
  const cutOff = await page.$$eval("html, #headline, #totals .wide", (all) =>
    all.filter((part) => part.scrollWidth > part.clientWidth).map((part) => part.id || part.tagName),
  );
  expect(cutOff).toEqual([]);

  await page.getByRole("slider", { name: "WTI forward" }).press("ArrowRight");
  await settled();
  expect(await page.innerText("#headline")).toContain("What if");
  await reload();
  await expectClosed();

  await page.evaluate(() => sessionStorage.clear());
  await reload();
  await drop({ "book.xlsx": HEDGES, "WTI March 2027.csv": SETTLEMENTS, "Brent March 2027.csv": SETTLEMENTS });
  expect(await texts("#tables h3")).toEqual([
    "book.xlsx: 4 deals, 11 prices, 3 rates",
    "WTI March 2027.csv: 38 fixings",
    "Brent March 2027.csv is not read yet",
  ]);
  expect(await page.innerText("#file-list")).toContain("As last time, asset: WTI");
});

test("no sample quote, date or rate reaches a user's book, before a reload or after", async () => {
  const { page, drop, enter, settled, texts, request, reload } = await openPage();
  // This example has all that the book needs.
  await page.selectOption("#example", "zero-cost-collar");
  await settled();
  const sent = [];
  page.on("request", (one) => one.url().endsWith("/v1/deals") && sent.push(one.postDataJSON()));
  await drop({ "book.csv": shipped("book.csv") });
  for (const step of [settled, reload]) {
    await step();
    expect((await request()).market).toEqual({ assets: {} });
    expect(await page.innerText("#headline")).toMatch(/valuation date[\s\S]*interest rate[\s\S]*no prices for WTI/);
    expect(await texts(".value, #figures .body *")).toEqual([]);
  }
  await enter("Valuation date", "2027-01-05");
  await enter("Interest rate", "3.1");
  expect(await page.innerText("#headline")).toMatch(/No value yet\s+There are no prices for WTI/);

  const months = ["Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"].map(
    (one) => `${one}-27`,
  );
  const rows = [...months, "Jan-28", "Feb-28"].map((month) => `WTI,NYMEX:CL,${month},68,21%`);
  await drop({ "curve.csv": ["asset,product,month,price,volatility", ...rows].join("\n") });
  expect(await page.innerText("#headline")).toMatch(/Incomplete[\s\S]*WTI has days that have already fixed/);
  expect(await page.innerText("#headline")).not.toMatch(/No warnings|pastAverage|missingFixings|"partial"/);
  await drop({ "fixings.csv": "asset,date,value\nWTI,2027-01-04,67\n" });
  expect(await page.innerText("#headline")).toMatch(/Value of 5 deals\n[\d,]+\.\d\d/);

  expect(sent.length).toBeGreaterThan(5);
  for (const { market } of sent) {
    expect([market.valuationDate, market.rate]).toEqual(["2027-01-05", 0.031]);
    for (const { price, volatility } of market.assets.WTI?.contracts ?? []) {
      expect(price).toBe(68);
      // An intrinsic value is taken at 0.
      expect([0.21, 0]).toContain(volatility);
    }
  }

  // A look at an example, with a date entered there, leaves the files' request as it was.
  const own = await request();
  await page.selectOption("#example", "three-way");
  await enter("Valuation date", "2026-12-22");
  expect(await page.innerText("#headline")).toMatch(/22 Dec 2026\s+Sample data/);
  await page.goBack();
  await expect.poll(request).toEqual(own);
});

test("files join as the command joins them, are shown as read, and stay text", async () => {
  const { page, drop, texts, ask, settled, gateway, request } = await openPage({ key: "" });
  const header = "Id;Book;Asset;Start;End;Quantity;Buy put;Notes\n";
  await drop({
    "<i>book.csv": Buffer.from(`${header}=1+1;Añelo <img src=x>;WTI;Mar-27;Mar-27;31.000,5;65,5;x\n`, "latin1"),
    "april.csv": "asset,product,month,price,volatility\nWTI,NYMEX:CL,Apr-27,$71.50,33%\n",
    "terms.json":
      '{"market": {"valuationDate": "2026-12-21", "rate": 0.04}, "scenarios": [{"id": "up", "level": {"WTI": 0.1}}]}',
  });
  expect(await page.innerText("#tables")).toContain("Enter your key");
  await page.fill("#key", KEY);
  await settled();
  expect(await page.innerText("#headline")).toContain("WTI lacks a month that is needed");

  await page.evaluate(() => navigator.clipboard.writeText("Asset\tMonth\tPrice\tVolatility\nWTI\tK27\t71\t32%"));
  await page.press("body", "Control+v");
  await page.getByText("Pasted cells 1: 1 price").waitFor();
  await settled();
  expect(await texts("#tables tbody :is(th, td)")).toEqual([
    ...["=1+1", "Añelo <img src=x>", "WTI", "buy put 65.5", "2027-03", "2027-03", "31000.5"],
    ...["WTI", "NYMEX:CL", "2027-04", "71.5", "0.33", "WTI", "2027-05", "71", "0.32"],
  ]);
  expect(await page.locator("img, i").count()).toBe(0);
  const joined = await request();
  const { total, scenarios } = await ask("/v1/deals", joined);
  expectPrinted((await texts("#headline .value")).slice(0, 1), [total.value], 6, "value");
  expectPrinted(await texts("#scenarios .labels text"), [scenarios[0].change], 6, "scenario");
  expect(await page.innerText("#headline")).toMatch(/1 warning\s+A column is not used/);
  const saved = (await downloaded(page, /^CSV$/)).toString().replace(/^\uFEFF/, "");
  const headers = { authorization: `Bearer ${KEY}`, accept: "text/csv" };
  expect(saved).toBe((await gateway.post("/v1/deals", joined, { headers })).text);

  for (const [name, contents, words] of [
    ["older.csv", "asset,month,price\nWTI,Apr-27,60\n", /Two files disagree.*71.5 in april.csv, and 60 in older.csv/],
    ["bad.csv", `${header}a;b;WTI;Mar-27;Mar-27;many;65;\n`, /bad.csv is not read yet[\s\S]*Row 2/],
    ["twice.json", '{"hedge": true,\n"hedge": false}', /Line 2 gives "hedge" a second time/],
  ]) {
    await drop({ [name]: contents });
    expect(await page.innerText("main")).toMatch(words);
    expect(await texts(".value, #figures .body *")).toEqual([]);
    await page.getByLabel(`Remove ${name}`).click();
    await settled();
    expect(await request()).toEqual(joined);
  }
});

test("a person renames a series, fills a column and settles the order of dates", async () => {
  const { page, drop, settled, request } = await openPage();
  await drop({
    "series.csv": "DATE,DCOILWTICO\n04/01/2027,70.5\n",
    "curve.csv": "asset,month,price\nWTI,Apr-27,70\n",
  });
  await page.getByText("curve.csv: 1 price").click();
  for (const [label, choice, typed] of [
    ["DCOILWTICO in series.csv", "another name…", "WTI\n"],
    ["Dates of series.csv", "day-first: 30/04/2027", ""],
    ["Fill a column of curve.csv", "product", "NYMEX:CL\n"],
  ]) {
    await page.getByLabel(label).selectOption({ label: choice });
    await page.keyboard.type(typed);
    await settled();
  }
  expect((await request()).market.assets).toEqual({
    WTI: {
      fixings: [{ date: "2027-01-04", value: 70.5 }],
      product: "NYMEX:CL",
      contracts: [{ month: "2027-04", price: 70 }],
    },
  });
});
