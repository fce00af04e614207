import { expect, test } from "vitest";
import { expectPlotted, expectPrinted, openPage } from "../explorer/browser.js";
import { edited, example } from "../support/requests.js";

test("a collar shows the API's strike, periods and lots, and follows the control of its floor", async () => {
  const { page, ask, texts, bars, plotted, settled } = await openPage();
  await page.selectOption("#example", "zero-cost-collar");
  await page.getByRole("spinbutton", { name: "Strike: buy put" }).fill("68");
  await settled();
  const request = edited(example("zero-cost-collar"), ({ deals }) => (deals[0].payoffs[0].strike = 68));
  expect(JSON.parse(await page.inputValue("#text"))).toEqual(request);
  const { results, total } = await ask("/v1/deals", { ...request, periods: true, hedge: true, greeks: true });
  const [{ strike, periods }] = results;
  expect(await page.innerText("#headline")).toMatch(
    /^Valuation date 21 Dec 2026\s+Sample data[\s\S]*Solved strike\n.*\nsell call\nValue of deal cal27\n0\.00\n/,
  );
  expectPrinted([(await texts("#headline .value"))[0]], [strike], 6, "strike");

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
  expect(await page.innerText("#headline")).toMatch(
    /No total[\s\S]*Incomplete[\s\S]*1 deal refused[\s\S]*no prices for absent/,
  );
  expect(await page.innerText("#headline")).not.toMatch(/No warnings|partial|market\.assets/);
  expect(await texts("mark")).toEqual(['"asset": "absent"']);
  expect(await texts("#lots .scope")).toEqual(["The 3 deals that priced"]);
  expect(await page.locator("#scenarios .bars rect").count()).toBe(0);

  await page.getByLabel("Total without refused deals").check();
  await settled();
  const { results, total, books, scenarios } = await ask("/v1/deals", { ...book, partial: true });
  expect(await page.innerText("#headline")).toContain("3 of 4 deals");
  expectPrinted((await texts("#headline .value")).slice(0, 1), [total.value], 6, "total");
  expectPrinted(
    (await texts("#deals td:nth-child(2)")).slice(1),
    results.slice(0, 3).map(({ value }) => value),
    6,
    "deals",
  );
  expectPlotted(
    await bars("#scenarios"),
    scenarios.map(({ change }) => change),
    "scenarios",
  );
  await page.selectOption("#totals select", "Book refining");
  await settled();
  expectPlotted(
    await bars("#lots"),
    books.refining.hedge.map(({ lots }) => -lots),
    "lots",
  );
  expect((await texts("#lots .labels text")).at(-1)).toMatch(/^sell /);
});

test("a differential moves by an amount, a roll by the curve's slope, and a swaption has no value by period", async () => {
  const { page, ask, texts, plotted, traced, bars, settled, paste } = await openPage();
  const { deals, market } = example("producer-book");
  const plot = async (id) => {
    await page.selectOption("#totals select", `Deal ${id} alone`);
    await settled();
    expect(await texts(".failure"), id).toEqual([]);
    expect(await page.innerText("#figures"), id).not.toContain("NaN");
    return deals.find((deal) => deal.id === id);
  };
  const expectHedged = async (priceAt) => {
    const points = await traced("#hedged .curve path");
    for (const [price, hedged] of points) expect(hedged).toBeCloseTo(priceAt(price), 2);
    return points.map(([price]) => price);
  };
  await page.selectOption("#example", "producer-book");
  await settled();

  const waha = await plot("waha-basis");
  expect(await page.innerText("#forwards")).not.toContain("%");
  const moves = await plotted("#forwards .samples circle", "cx");
  const shifted = await ask("/v1/deals", {
    deals: [waha],
    market,
    scenarios: moves.map((move, id) => ({ id, price: { WAHA: Number(move.toFixed(10)) } })),
  });
  expect(moves.at(-1)).toBeCloseTo(3, 9);
  expectPlotted(
    await plotted("#forwards .samples circle", "cy"),
    shifted.scenarios.map(({ change }) => shifted.total.value + change),
    "basis",
  );
  await expectHedged(() => -1.75);

  await plot("wti-roll");
  expect(await page.innerText("#forwards")).toContain("WTI 2027-02 less 2027-03");
  const rolls = await expectHedged(() => 0.45);
  expect(Math.min(...rolls) < 0 && Math.max(...rolls) > 1).toBe(true);

  // The bank extends the swap only if prices are high, so it caps the price and gives no floor.
  const tail = await plot("extendible-tail");
  await expectHedged((price) => Math.min(price, 78));
  const [{ periods }] = (await ask("/v1/deals", { deals: [tail], market, periods: true })).results;
  expectPlotted(
    await bars("#periods"),
    periods.map(({ cashFlow }) => cashFlow),
    "if exercised",
  );

  const contracts = [{ month: "2027-04", price: -0.1, normalVolatility: 1.2 }];
  await paste({
    deals: [{ ...waha, to: "2027-04", payoffs: [{ side: "buy", type: "put", strike: -0.5 }] }],
    market: { ...market, assets: { WAHA: { ...market.assets.WAHA, contracts } } },
  });
  expect(await texts(".failure")).toEqual([]);
  await expectHedged((price) => Math.max(price, -0.5));
  expect(await page.getByRole("spinbutton", { name: "WAHA normal volatility" }).inputValue()).toBe("1.2");
});

test("a large book is interpolated and says so, until exact values are asked for", async () => {
  const { page, paste, ask, texts, settled } = await openPage();
  const { deals, market } = example("three-way");
  const floor = (id) => ({ ...deals[0], id, payoffs: [{ side: "buy", type: "put", strike: 55 + id / 7 }] });
  const book = { deals: Array.from({ length: 120 }, (_, id) => floor(id)), market };
  const expectTotal = async (quick) => {
    const { total } = await ask("/v1/deals", { ...book, quick });
    expectPrinted((await texts("#headline .value")).slice(0, 1), [total.value], 10, "total");
    expect(/Interpolated/.test(await page.innerText("#headline"))).toBe(quick);
  };
  await paste(JSON.stringify(book));
  await expectTotal(true);
  await page.getByLabel("No interpolation").check();
  await settled();
  await expectTotal(false);
});
