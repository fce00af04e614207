import { expect, test } from "vitest";
import { OPERATIONS } from "../../src/http/openapi/operations.js";
import { expectPlotted, expectPrinted, openPage } from "../explorer/browser.js";
import { edited, example } from "../support/requests.js";

const clean = (values) => values.map((value) => Number(value.toFixed(10)));

/** The request as a book: for an implied one, at its solution. Checks what only that route shows. */
async function bookOf({ ask, texts, plotted, bars }, route, request) {
  const answer = await ask(route, request);
  const { market, option, trades = [{ id: 0, option }], solveFor } = request;
  if (answer.scenarios) {
    const changes = answer.scenarios.map(({ change }) => change);
    expectPlotted(await bars("#scenarios"), changes, "scenarios");
    expectPrinted(await texts("#scenarios .labels text"), changes, 6, "scenarios");
  }
  if (answer.results)
    expectPrinted(
      await texts("#trades td:nth-child(2)"),
      answer.results.map(({ price }) => price),
      6,
      "trades",
    );
  if (!solveFor) {
    const { price } = (answer.base ?? answer).total ?? answer;
    expectPrinted((await texts("#headline .value")).slice(0, 1), [price], 6, "price");
    return { market, trades };
  }
  const at = (value) =>
    edited(market, (copy) => {
      if (solveFor.volatility) copy.assets[solveFor.volatility].volatility = value;
      else copy.correlation = value;
    });
  expectPrinted(
    (await texts("#headline .value")).slice(0, 1),
    [answer.value * (solveFor.volatility ? 100 : 1)],
    4,
    "solution",
  );
  expectPlotted(await plotted("#unknown .solutions circle", "cx"), answer.solutions, "solutions");
  const prices = [];
  for (const value of clean(await plotted("#unknown .samples circle", "cx")))
    prices.push((await ask("/v1/price", { option, market: at(value) })).price);
  expectPlotted(await plotted("#unknown .samples circle", "cy"), prices, "unknown");
  return { market: at(answer.value), trades };
}

async function checkCurves({ page, ask, plotted }, { market, trades }) {
  const moved = await page.locator("#forwards select").first().inputValue();
  const assets = moved === "all legs" ? trades[0].option.legs.map(({ asset }) => asset) : [moved];
  const values = [];
  for (const x of clean(await plotted("#forwards .samples circle", "cx"))) {
    const isSpread = moved === "GAS 2027-03 less 2027-04";
    const level = isSpread ? {} : Object.fromEntries(assets.map((name) => [name, x]));
    const at = edited(market, ({ assets: { GAS } }) => {
      if (isSpread) GAS.contracts[1].price = GAS.contracts[0].price - x;
    });
    values.push(
      (await ask("/v1/scenarios", { market: at, trades, scenarios: [{ id: 0, level }] })).scenarios[0].total.price,
    );
  }
  expectPlotted(await plotted("#forwards .samples circle", "cy"), values, "forwards");

  const strikes = clean(await plotted("#strikes .samples circle", "cx"));
  const ladder = strikes.map((strike, id) => ({ id, option: { ...trades[0].option, strike } }));
  const { results } = await ask("/v1/price/batch", { market, trades: ladder });
  expectPlotted(
    await plotted("#strikes .samples circle", "cy"),
    results.map(({ price }) => price),
    "strikes",
  );
  expect(await page.locator("#strikes .warned circle").count()).toBe(
    results.filter(({ warnings }) => warnings.length).length,
  );
}

async function checkRisk({ page, ask, texts, bars }, book) {
  const { delta, gamma, vega, correlation, theta, rho, strike, buckets } = (
    await ask("/v1/price/batch", { ...book, greeks: true })
  ).total.greeks;
  const names = Object.keys(delta);
  const rows = await page.$$eval("#greeks tbody tr", (all) =>
    all.map((row) => [...row.cells].map((cell) => cell.textContent)),
  );
  expect(rows.length).toBe((names.length * (names.length + 1)) / 2 + 1);
  for (const [name, ...cells] of rows) {
    const [a, b] = name.split(", ");
    if (name === "Position") expectPrinted(cells, [theta / 365, rho / 10_000, strike], 4, name);
    else
      expectPrinted(
        cells,
        b ? [gamma[a][b], correlation[a][b] / 100] : [delta[a], gamma[a][a], vega[a] / 100],
        4,
        name,
      );
  }
  const held = names
    .flatMap((name) =>
      (buckets.delta[name] ?? [{ value: delta[name] }]).map((bucket) => ({ ...bucket, ...book.market.assets[name] })),
    )
    .filter(({ value }) => value !== 0);
  const quoteOf = ({ spot, forward, contracts, contract }) =>
    spot ?? forward ?? contracts.find(({ month }) => month === contract).price;
  const lengths = held.map((one) => (names.length > 1 ? (one.value * quoteOf(one)) / 100 : one.value));
  expectPlotted(await bars("#hedge"), lengths, "hedge");
  expectPrinted(await texts("#hedge .labels text"), lengths, 4, "hedge");
  expectPrinted(await texts("#hedge .asides text"), names.length > 1 ? held.map(({ value }) => value) : [], 4, "delta");
}

async function checkTrade({ page, ask, texts, plotted }, { market, trades }) {
  const [{ option }] = trades;
  const { orders, explanation } = await ask("/v1/price", {
    option,
    market,
    explain: true,
    method: { name: "expansion" },
  });
  const prices = [...orders, (await ask("/v1/price", { option, market, method: { name: "integration" } })).price];
  expectPlotted(await plotted("#orders .samples circle", "cx"), prices, "orders");
  expectPrinted(await texts("#orders .labels text"), prices, 6, "orders");

  const open = explanation.observations.filter(({ fixing }) => fixing === undefined);
  const dates = (await plotted("#timeline .open circle", "cx")).map(Number);
  expectPlotted(
    dates,
    open.map(({ date }) => (typeof date === "string" ? Date.parse(date) : date)),
    "timeline",
  );
  expect(await page.locator("#timeline .fixed path").count()).toBe(explanation.observations.length - open.length);

  const [smile] = explanation.quotes ?? [];
  expect(await page.isVisible("#smiles")).toBe(smile !== undefined);
  if (!smile) return;
  const { volatility } = open.findLast(({ asset, contract }) => asset === smile.asset && contract === smile.contract);
  expectPlotted(await plotted("#smiles .used line", "y1"), [volatility], "volatility used");
  expectPlotted(
    await plotted("#smiles .quotes circle", "cx"),
    smile.points.map(({ strike }) => strike),
    "quotes",
  );
}

test.each(OPERATIONS.filter(({ path }) => /price|scenarios|implied/.test(path)))(
  "for each example of $path, with its strike moved, the page shows the API's numbers",
  async ({ path, examples }) => {
    const view = await openPage();
    const { page } = view;
    for (const name of Object.keys(examples)) {
      await page.selectOption("#example", name);
      await page.getByRole("slider", { name: "Strike" }).press("ArrowRight");
      await view.settled();
      const strike = Number(await page.getByRole("spinbutton", { name: "Strike" }).inputValue());
      const request = edited(example(name), (copy) => {
        for (const { option } of copy.trades ?? [copy]) {
          expect(strike).toBeGreaterThan(option.strike);
          option.strike = strike;
        }
      });
      expect(JSON.parse(await page.inputValue("#text")), name).toEqual(request);
      expect(await view.texts(".failure"), name).toEqual([]);
      const book = await bookOf(view, path, request);
      const { results } = await view.ask("/v1/price/batch", book);
      const error = results.reduce((sum, { errorEstimate, smileError = 0 }) => sum + errorEstimate + smileError, 0);
      expectPrinted(
        (await view.texts("#headline dd")).filter((text) => text.startsWith("±")),
        [error],
        2,
        name,
      );
      for (const check of [checkCurves, checkRisk, checkTrade])
        await check(view, book).catch((failure) => {
          throw new Error(`${name}: ${failure.message}`, { cause: failure });
        });
    }
  },
);

test("the intrinsic line is the discounted payoff", async () => {
  const { paste, traced } = await openPage();
  const smile = [{ date: 1, strikes: [84, 100, 112], volatilities: [0.25, 0.15, 0.18] }];
  await paste({
    option: {
      type: "put",
      strike: 90,
      expiry: 1,
      quantity: -2,
      legs: [{ asset: "A", weight: 1, conversion: "quanto" }],
    },
    market: {
      rate: 0.05,
      correlation: 0.8,
      assets: { A: { forward: 100, smile, currency: "FX" }, FX: { spot: 2, volatility: 0.3 } },
    },
  });
  const line = await traced("#forwards .intrinsic path");
  expect(line.length).toBeGreaterThan(50);
  for (const [move, value] of line)
    expect(value).toBeCloseTo(-2 * Math.exp(-0.05) * Math.max(90 - 100 * (1 + move), 0), 2);
});
