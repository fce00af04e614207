import { execFileSync } from "node:child_process";
import { readdirSync } from "node:fs";
import { expect, test } from "vitest";
import { price } from "../../src/index.js";
import { expectPrinted, KEY, openPage } from "../explorer/browser.js";
import { edited, example, refusalOf } from "../support/requests.js";
import { scratchFolder } from "../support/tools.js";

const spread = example("vanilla-spread");
const withStrike = (strike) => edited(spread, ({ option }) => (option.strike = strike));
const expectPrice = async ({ texts }, value) =>
  expectPrinted((await texts("#headline .value")).slice(0, 1), [value], 6, "price");

test("Swagger UI shows real answers and leads to the page, which asks for the key and fits a phone", async () => {
  const view = await openPage({ key: "", width: 360 });
  const { page, gateway } = view;
  await page.getByRole("link", { name: "API" }).click();
  const operation = page.locator("#operations-Pricing-price");
  await operation.locator(".opblock-summary-control").click();
  await operation.locator(".responses-table .example", { hasText: "missing-contract" }).waitFor();
  expect(await operation.innerText()).toContain('"errorEstimate"');
  expect(await operation.innerText()).not.toMatch(/additionalProp|"string"/);
  expect(await page.getByRole("link", { name: "Explore a trade" }).evaluate((link) => link.href)).toBe(
    `${gateway.url}/explore`,
  );

  await page.goto(`${gateway.url}/explore/#twelve-month-strip`);
  await view.settled();
  expect(await page.innerText("#headline")).toContain("Enter your key");
  await page.fill("#key", KEY);
  await view.settled();
  await page.selectOption("#trades select", "2027-06");
  await view.settled();
  expect(await page.innerText("#timeline")).toMatch(/Trade 2027-06 alone[\s\S]*From 2027-06-01 to 2027-06-30/);
  expect(await page.evaluate(() => document.documentElement.scrollWidth)).toBe(360);
});

test("a refusal stands at its field, and leaves no number on the page", async () => {
  const { page, paste, texts } = await openPage();
  const percentage = edited(spread, ({ market }) => (market.assets.WTI.volatility = 33));
  await paste(percentage);
  expect(await texts("mark")).toEqual(['"volatility": 33']);
  expect(await texts(".callout")).toEqual([refusalOf(() => price(percentage)).errors[0].detail]);
  await page.locator("#headline button").click();
  const [mark, callout, frame] = await Promise.all(
    ["mark", ".callout", "#editor"].map((part) => page.locator(part).boundingBox()),
  );
  expect(Math.abs(callout.y - mark.y - mark.height)).toBeLessThan(12);
  expect(mark.y >= frame.y && callout.y + callout.height <= frame.y + frame.height).toBe(true);
  expect(await texts(".value, #figures .body *")).toEqual([]);

  // JSON.parse would keep the second of these in silence.
  await paste(JSON.stringify(spread).replace('"strike":4', '"strike":4,"strike":5'));
  expect(await texts("mark")).toEqual(['"strike":5']);
  await paste('{\n"option": 1 "market": 2}');
  expect(await texts(".callout")).toEqual(["This is not JSON: comma expected on line 2."]);
  await paste(spread);
  expect(await texts("mark, .callout, .failure")).toEqual([]);
});

test("warnings, refused trades and points with no price are all shown", async () => {
  const view = await openPage();
  const { page, paste, texts, ask } = view;
  const warned = edited(example("producer-put-with-smile"), ({ option }) => (option.strike = 50));
  await paste(warned);
  await page.locator("#orders").scrollIntoViewIfNeeded();
  const [first, second] = price(warned).warnings;
  expect(await texts("#headline .warning")).toEqual([
    `A strike lies beyond the quoted smile (2)${first.detail}${second.detail}`,
  ]);
  expect((await page.locator("#headline .warning").first().boundingBox()).y).toBeGreaterThan(0);

  const assets = { A: { spot: 100, volatility: 0.3 }, B: { spot: 100, volatility: 0.3 } };
  const trades = ["A", "absent", "B"].map((asset) => ({
    id: asset,
    option: { type: "call", strike: 90, expiry: 1, legs: [{ asset, weight: 1 }] },
  }));
  const book = {
    market: { rate: 0, assets },
    trades,
    scenarios: [
      { id: "up", level: { A: 0.1 } },
      { id: "too far", volatility: { B: -0.4 } },
    ],
  };
  await paste(book);
  await expectPrice(view, (await ask("/v1/scenarios", book)).base.total.price);
  expect(await page.innerText("#headline")).toMatch(/2 of 3 trades[\s\S]*1 trade refused[\s\S]*no price in 1 scenario/);
  expect(await texts("mark")).toEqual(['"asset": "absent"']);
  expect((await texts("#scenarios .labels text"))[1]).toBe("× no price");
  expect(await page.locator("#scenarios .bars rect").count()).toBe(1);

  await page.route("**/v1/scenarios", async (route) => {
    const request = route.request().postDataJSON();
    request.scenarios[3].volatility = { WTI: -1 };
    await route.continue({ postData: JSON.stringify(request) });
  });
  await paste(spread);
  expect(await page.locator("#forwards .samples circle").count()).toBe(20);
  expect(await page.locator("#forwards .failed path").count()).toBe(2);
  expect(await page.innerText("#forwards")).toContain("No price at 1 of 21 points");
});

test("an earlier answer is marked out of date at once, and a late one replaces nothing", async () => {
  const view = await openPage();
  const { page } = view;
  await view.paste(spread);
  const held = [];
  await page.route("**/v1/price", (route) =>
    route.request().postDataJSON().option.strike === 5 ? held.push(route) : route.continue(),
  );
  const strike = page.getByRole("spinbutton", { name: "Strike" });
  await strike.fill("5");
  await expect.poll(() => held.length, { timeout: 30_000 }).toBe(1);
  expect(await page.locator("#headline:not([aria-busy=true]), #figures > :not([aria-busy=true])").count()).toBe(0);
  await page.waitForFunction(() => getComputedStyle(document.querySelector("#headline .body")).opacity < 0.5);
  await strike.fill("6");
  await view.settled();
  await held[0].fulfill({ json: price(withStrike(5)) });
  await page.evaluate(() => fetch("healthz"));
  await expectPrice(view, price(withStrike(6)).price);

  await page.route("**/v1/**", (route) => route.abort());
  await strike.fill("7");
  await view.settled();
  expect(await page.innerText("#headline")).toContain("did not answer");
  expect(await view.texts(".value, #figures .body *")).toEqual([]);
});

test("a caller's names stay text, on the page and in a curl command that runs", async () => {
  const view = await openPage();
  const { page, faults } = view;
  const names = ["<img src=x><b>é€/~</b>", "it's $(touch a) `touch b` \\ !x\nJSON\n\"", "constructor"];
  const smile = [{ date: 1, moneyness: [0.9, 1.1], volatilities: [0.3, 0.28] }];
  const request = {
    option: { type: "call", strike: 300, expiry: 1, legs: names.map((asset) => ({ asset, weight: 1 })) },
    market: {
      rate: 0,
      correlation: 0.5,
      assets: Object.fromEntries(names.map((name) => [name, { spot: 100, smile }])),
    },
  };
  await view.paste(request);
  await expectPrice(view, price(request).price);
  expect((await view.texts("#greeks tbody th")).slice(0, 3)).toEqual(names);
  expect(await page.locator("img, .failure").count()).toBe(0);

  await page.click("#copy");
  await page.getByText("Copied. It holds your key.").waitFor();
  const input = await page.evaluate(() => navigator.clipboard.readText());
  const cwd = scratchFolder();
  for (const shell of ["sh", "bash"])
    expect(JSON.parse(execFileSync(shell, { input, cwd, env: { PATH: process.env.PATH }, encoding: "utf8" }))).toEqual(
      price(request),
    );
  expect(readdirSync(cwd)).toEqual([]);

  // On plain HTTP, other than on loopback, a page has no navigator.clipboard.
  const clipboard = await page.evaluateHandle(() => navigator.clipboard);
  await clipboard.evaluate((held) => held.writeText("").then(() => delete Navigator.prototype.clipboard));
  await page.click("#copy");
  await expect.poll(() => clipboard.evaluate((held) => held.readText()), { timeout: 30_000 }).toBe(input);

  await view.paste(edited(request, ({ market }) => (market.assets[names[0]].spot = "<i>")));
  expect(await view.texts("mark")).toEqual(['"spot": "<i>"']);

  expect(faults).toEqual([]);
  await expect(page.evaluate(() => (document.body.innerHTML = "<b>"))).rejects.toThrow("TrustedHTML");
  await expect.poll(() => faults.length, { timeout: 30_000 }).toBeGreaterThan(0);
  faults.length = 0;
});
