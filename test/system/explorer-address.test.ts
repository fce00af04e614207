import { expect, test } from "vitest";
import { price } from "../../src/index.js";
import { expectPrinted, KEY, openPage } from "../explorer/browser.js";
import { example } from "../support/requests.js";

test("a reload, a look at an example and a link each keep the user's own request", async () => {
  const view = await openPage();
  const { page, settled } = view;
  const text = () => page.inputValue("#text");
  await view.paste(example("vanilla-spread"));
  await page.getByRole("spinbutton", { name: "WTI forward" }).fill("71");
  const own = await text();
  await page.reload();
  await settled();
  expect(await text()).toBe(own);
  await page.fill("#key", KEY);
  await settled();
  expectPrinted((await view.texts("#headline .value")).slice(0, 1), [price(JSON.parse(own)).price], 6, "price");

  await page.selectOption("#example", "basket");
  await page.getByRole("slider", { name: "Strike" }).press("ArrowRight");
  const moved = await text();
  await page.waitForURL(/#basket=/);
  await page.reload();
  await settled();
  expect([await page.inputValue("#example"), await text()]).toEqual(["basket", moved]);
  await page.selectOption("#example", "own");
  expect(await text()).toBe(own);
  await page.goBack();
  await expect.poll(text).toBe(moved);
  await page.goForward();
  await expect.poll(text).toBe(own);

  await page.click("#link");
  await page.getByText("Copied.").waitFor();
  const link = await page.evaluate(() => navigator.clipboard.readText());
  const other = await page.context().browser().newPage();
  await other.goto(link);
  await expect.poll(() => other.inputValue("#text"), { timeout: 30_000 }).toBe(own);
  await other.goto(link.slice(0, -20));
  await other.getByText("The link is damaged").waitFor();
  expect(await other.inputValue("#text")).toBe("");
});
