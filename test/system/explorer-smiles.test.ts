import { expect, test } from "vitest";
import { expectPlotted, expectPrinted, openPage } from "../explorer/browser.js";
import { edited, example } from "../support/requests.js";

test("a smile's curve passes through clean quotes, and a dropped one is marked", async () => {
  const { page, paste, plotted, traced } = await openPage();
  const strikes = Array.from({ length: 12 }, (_, k) => 78 + 4 * k);
  const clean = strikes.map((strike) => 0.2 - (strike - 100) / 1000 + ((strike - 100) / 250) ** 2);
  await paste({
    option: { type: "put", strike: 90, expiry: 1, legs: [{ asset: "A", weight: 1, conversion: "quanto" }] },
    market: {
      rate: 0.05,
      correlation: 0.8,
      assets: {
        A: { forward: 100, smile: [{ date: 1, strikes, volatilities: clean.with(4, 0.9) }], currency: "FX" },
        FX: { spot: 2, volatility: 0.3 },
      },
    },
  });
  expectPlotted(await plotted("#smiles .quotes circle", "cx"), strikes.toSpliced(4, 1), "strikes");
  expectPlotted(await plotted("#smiles .quotes circle", "cy"), clean.toSpliced(4, 1), "quotes");
  expect(await page.locator("#smiles .dropped path").count()).toBe(1);
  expect(await page.innerText("#smiles")).toMatch(/11 quotes[\s\S]*1 dropped[\s\S]*off the scale/);
  const curve = await traced("#smiles .curve path");
  for (const [k, strike] of strikes.entries())
    if (k !== 4) expect(curve.find(([x]) => Math.abs(x - strike) < 1e-3)[1]).toBeCloseTo(clean[k], 5);
});

test("the headline's ± holds the smile's error, and one click gives the copula's price", async () => {
  const { page, paste, ask, texts } = await openPage();
  const put = example("producer-put-with-smile");
  const floor = edited(put, (request) => {
    const payoffs = [{ side: "buy", type: "put", strike: 65 }];
    request.deals = [{ id: "floor", asset: "WTI", from: "2027-03", to: "2027-03", quantity: 10_000, payoffs }];
    delete request.option;
  });
  const { errorEstimate, smileError } = await ask("/v1/price", put);
  const { price } = await ask("/v1/price", { ...put, method: { name: "copula" } });
  expect(smileError).toBeGreaterThan(10 * errorEstimate);
  for (const request of [put, floor]) {
    await paste(request);
    expectPrinted([(await texts("#headline .value"))[1]], [errorEstimate + smileError], 2, "error");
    expect(await page.locator("#smiles .quotes circle").count()).toBe(5);
    await page.getByRole("button", { name: "Price by the copula" }).click();
    expectPrinted([await page.innerText("#headline .copula")], [price], 6, "copula");
  }
});
