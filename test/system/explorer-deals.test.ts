import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { expectPlotted, expectPrinted, KEY, openPage } from "../explorer/browser.js";
import { edited, example } from "../support/requests.js";

/** As a browser does when files are let go over the page. */
async function drop({ page, settled }, files) {
  const dataTransfer = await page.evaluateHandle(
    (entries) => {
      const transfer = new DataTransfer();
      for (const [name, bytes] of entries) transfer.items.add(new File([new Uint8Array(bytes)], name));
      return transfer;
    },
    Object.entries(files).map(([name, contents]) => [name, [...Buffer.from(contents)]]),
  );
  await page.dispatchEvent("main", "drop", { dataTransfer });
  await settled();
}

test("a collar shows the API's strike, periods and lots, and follows the control of its floor", async () => {
  const { page, ask, texts, bars, plotted, settled } = await openPage();
  await page.selectOption("#example", "zero-cost-collar");
  await page.getByRole("spinbutton", { name: "Strike: buy put" }).fill("68");
  await settled();
  const request = edited(example("zero-cost-collar"), ({ deals }) => (deals[0].payoffs[0].strike = 68));
  expect(JSON.parse(await page.inputValue("#text"))).toEqual(request);
  const { results, total } = await ask("/v1/deals", { ...request, periods: true, hedge: true, greeks: true });
  const [{ strike, periods }] = results;
  expect(await page.innerText("#headline")).toMatch(/^Value of deal cal27\n0\.00[\s\S]*Solved strike\n.*\nsell call/);
  expectPrinted([(await texts("#headline .value"))[1]], [strike], 6, "strike");

  const [values, flows] = ["value", "cashFlow"].map((field) => periods.map((period) => period[field]));
  expectPlotted(await bars("#periods"), values, "periods");
  expectPrinted(await texts("#periods .labels text"), values, 4, "values");
  expectPrinted(await texts("#periods .asides text"), flows, 4, "cash flows");

  // A producer's collar is short of every contract.
  const lots = await texts("#lots .labels text");
  expect(lots.map((text) => text.split(" ")[0])).toEqual(total.hedge.map(() => "buy"));
  expectPrinted(
    lots,
    total.hedge.map((row) => -row.lots),
    3,
    "lots",
  );
  expectPrinted((await texts("#greeks tbody td")).slice(0, 1), [total.greeks.delta.WTI], 4, "delta");

  const held = edited(request, ({ deals }) => (deals[0].payoffs[1].strike = strike));
  const moves = await plotted("#forwards .samples circle", "cx");
  const { scenarios } = await ask("/v1/deals", {
    ...held,
    scenarios: moves.map((move, id) => ({ id, level: { WTI: Number(move.toFixed(10)) } })),
  });
  expectPlotted(
    await plotted("#forwards .samples circle", "cy"),
    scenarios.map(({ change }) => total.value + change),
    "forwards",
  );
  expect(await texts(".failure")).toEqual([]);
});

test("on a flat curve the hedger's price is the payoff's own, for a seller and for a buyer", async () => {
  const { page, paste, traced, settled, texts } = await openPage();
  const terms = { asset: "OIL", from: "2027-01", to: "2027-06", quantity: 100, per: "calendar-day", paymentLag: 5 };
  const collar = [
    { side: "buy", type: "put", strike: 65 },
    { side: "sell", type: "call", strike: 85 },
  ];
  await paste({
    deals: [
      { ...terms, id: "paid", asset: "GONE", from: "2025-01", to: "2025-06", payoffs: collar },
      { ...terms, id: "collar", payoffs: collar, premium: 1.5 },
      { ...terms, id: "cap", payoffs: [{ side: "buy", type: "call", strike: 80, ratio: 0.5 }], premium: 2 },
    ],
    market: { valuationDate: "2026-12-21", rate: 0.08, assets: { OIL: { forward: 74, volatility: 0.3 } } },
  });
  expect(await texts(".failure")).toEqual([]);
  const prices = {
    "a seller of OIL": (market) => Math.min(Math.max(market, 65), 85) - 1.5,
    "a buyer of OIL": (market) => market - Math.max(market - 80, 0) / 2 + 2,
  };
  for (const [hedger, priceAt] of Object.entries(prices)) {
    await page.selectOption("#hedged select", hedger);
    await settled();
    const points = await traced("#hedged .curve path");
    expect(points[0][0] < 60 && points.at(-1)[0] > 90).toBe(true);
    for (const [market, hedged] of points) expect(hedged).toBeCloseTo(priceAt(market), 2);
  }
});

test("a book with a refused deal has no total, and its figures say what they cover", async () => {
  const { page, paste, ask, texts, bars, settled } = await openPage();
  const book = edited(example("hedge-book"), ({ deals }) =>
    deals.push({ ...deals[0], id: "<b>", asset: "absent", book: "other" }),
  );
  await paste(book);
  expect(await page.innerText("#headline")).toMatch(/No total[\s\S]*1 deal refused/);
  expect(await texts("mark")).toEqual(['"asset": "absent"']);
  expect(await texts("#lots .scope")).toEqual(["The 3 deals that priced"]);
  expect(await page.locator("#scenarios .bars rect").count()).toBe(0);

  await paste({ ...book, partial: true });
  const { results, total, books, scenarios } = await ask("/v1/deals", { ...book, partial: true });
  expect(await page.innerText("#headline")).toContain("3 of 4 deals");
  expectPrinted((await texts("#headline .value")).slice(0, 1), [total.value], 6, "total");
  expectPrinted(
    (await texts("#deals td:nth-child(2)")).slice(0, 3),
    results.slice(0, 3).map(({ value }) => value),
    6,
    "deals",
  );
  expectPlotted(
    await bars("#scenarios"),
    scenarios.map(({ change }) => change),
    "scenarios",
  );
  await page.selectOption("#deals select", "Book refining");
  await settled();
  expectPlotted(
    await bars("#lots"),
    books.refining.hedge.map(({ lots }) => -lots),
    "lots",
  );
  expect((await texts("#lots .labels text")).at(-1)).toMatch(/^sell /);
});

test("dropped and pasted tables are shown as read, priced, kept over a reload, and saved as CSV", async () => {
  const view = await openPage();
  const { page, texts, ask, settled, gateway } = view;
  const request = async () => JSON.parse(await page.inputValue("#text"));
  await page.selectOption("#example", "zero-cost-collar");
  const header = "Id;Book;Asset;Start;End;Quantity;Buy put;Notes\n";
  await drop(view, {
    "<i>book.csv": Buffer.from(`${header}=1+1;Añelo <img src=x>;WTI;Mar-27;Mar-27;31.000,5;65,5;x\n`, "latin1"),
    "curve.csv": "asset,month,price,volatility\nWTI,Apr-27,$71.50,33%\nWTI,May-27,$71.00,32%\n",
  });
  expect(await texts("#tables h3")).toEqual(["<i>book.csv: 1 deal", "curve.csv: 2 contracts"]);
  expect(await texts("#tables tbody :is(th, td)")).toEqual([
    ...["=1+1", "Añelo <img src=x>", "WTI", "buy put 65.5", "2027-03", "2027-03", "31000.5"],
    ...["WTI", "2027-04", "71.5", "0.33", "WTI", "2027-05", "71", "0.32"],
  ]);
  expect(await page.innerText("#tables")).toMatch(
    /Kept .* valuationDate 2026-12-21; rate 0.04; WTI's product\.[\s\S]*column-ignored/,
  );
  expect(await page.locator("img, i").count()).toBe(0);
  const dropped = await request();
  expectPrinted(
    (await texts("#headline .value")).slice(0, 1),
    [(await ask("/v1/deals", dropped)).total.value],
    6,
    "value",
  );

  await drop(view, {
    "curve.csv": "asset,month,price\nWTI,Apr-27,60\n",
    "bad.csv": `${header}a;b;WTI;Mar-27;Mar-27;many;65;\n`,
  });
  expect(await page.innerText("#tables")).toMatch(/as it was[\s\S]*bad.csv was not read\s+.*row 2/i);
  expect(await request()).toEqual(dropped);

  await page.evaluate(() => navigator.clipboard.writeText("Asset\tMonth\tPrice\nWTI\tJ27\t60\nWTI\tK27\t59.5"));
  await page.press("#text", "Control+v");
  await page.getByText("Pasted cells: 2 contracts").waitFor();
  const pasted = edited(dropped, ({ market }) => {
    [market.assets.WTI.contracts[0].price, market.assets.WTI.contracts[1].price] = [60, 59.5];
  });
  expect(await request()).toEqual(pasted);

  await page.reload();
  await settled();
  await page.fill("#key", KEY);
  await settled();
  expect(await request()).toEqual(pasted);
  const [download] = await Promise.all([page.waitForEvent("download"), page.getByText("Download as CSV").click()]);
  const headers = { authorization: `Bearer ${KEY}`, accept: "text/csv" };
  const saved = readFileSync(await download.path(), "utf8").replace(/^\uFEFF/, "");
  expect(saved).toBe((await gateway.post("/v1/deals", pasted, { headers })).text);
  expect(saved).toContain("'=1+1");
});
