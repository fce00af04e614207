import { expect, test } from "vitest";
import { expectPrinted, openPage } from "../explorer/browser.js";
import { edited, european, example } from "../support/requests.js";

test("no row is hidden without a sign, like lines are folded, and each plot has a name", async () => {
  const { page, paste, texts, settled } = await openPage();
  const { market, trades } = example("twelve-month-strip");
  await paste({ market, trades: Array.from({ length: 30 }, (_, id) => ({ ...trades[id % 12], id })) });
  expect(await page.locator("#hedge .bars rect").count()).toBe(13);
  await page.getByRole("button", { name: "Show all 30 trades" }).click();
  await page.getByRole("slider", { name: "WTI forward" }).press("ArrowRight");
  await settled();
  expect(await page.locator("#trades tbody tr").count()).toBe(30);
  const isScrolled = (part) =>
    part.scrollHeight > part.clientHeight + 1 && getComputedStyle(part).overflowY !== "visible";
  for (const part of await page.locator("#figures div").all()) expect(await part.evaluate(isScrolled)).toBe(false);
  expect(await page.getByRole("img", { name: /\w/ }).count()).toBe(await page.locator("#figures svg").count());

  await paste({ ...trades[0], id: undefined, market: { ...market, valuationDate: "2027-01-25" } });
  expect(await texts("#headline .failure summary")).toEqual(["9 more like it"]);
  expect(await page.locator("#headline .failure").count()).toBe(1);

  await paste(
    european(
      [
        [1, 100, 0.9],
        [-1, 90, 0.7],
        [-1, 20, 0.9],
      ],
      5,
      { correlation: 0.5 },
    ),
  );
  expect(await page.innerText("#headline")).toMatch(/Integration[\s\S]*No warnings/);
  expect(await page.innerText("#orders")).toContain("over the tolerance");
  expect(await texts("#orders .warning")).toEqual([]);
});

test("the forwards' range fits a nearly fixed average", async () => {
  const { paste, plotted } = await openPage();
  await paste(
    edited(example("producer-put-with-smile"), ({ option, market }) => {
      market.valuationDate = "2027-03-30";
      option.strike = option.legs[0].pastAverage = 74;
    }),
  );
  // One day at 32% is a deviation of 1.7%, on half of what is left.
  expect(Math.max(...(await plotted("#forwards .samples circle", "cx")))).toBeCloseTo(0.05, 9);
});

test("a large book folds its text while a control moves it, and gives gamma when asked", async () => {
  const { page, paste, ask, texts, settled } = await openPage();
  const { option, market } = example("vanilla-spread");
  const trades = Array.from({ length: 200 }, (_, id) => ({ id, option: { ...option, strike: id / 20 } }));
  // On one line, as Playwright fills a text line by line.
  await paste(JSON.stringify({ market, trades }));
  await page.getByRole("slider", { name: "WTI forward" }).press("ArrowRight");
  await settled();
  expect(await page.isVisible("#text")).toBe(false);
  expect(await page.innerText("#greeks thead")).not.toContain("Gamma");
  await page.selectOption("#greeks select", { index: 1 });
  await settled();
  await page.getByRole("button", { name: "Show the JSON" }).click();
  const moved = JSON.parse(await page.inputValue("#text:visible"));
  expect(moved.market.assets.WTI.forward).toBeGreaterThan(market.assets.WTI.forward);
  const { delta, gamma } = (await ask("/v1/price/batch", { ...moved, greeks: true })).total.greeks;
  expectPrinted((await texts("#greeks tbody td")).slice(0, 2), [delta.BRENT, gamma.BRENT.BRENT], 4, "Greeks");
});
