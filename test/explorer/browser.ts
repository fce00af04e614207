// Chromium on the page, through nginx on deploy/nginx.conf, and ways to read what it shows.
import { chromium } from "playwright-core";
import { expect, onTestFinished } from "vitest";
import { startGateway, startReplica } from "../support/gateway.js";
import { findProgram } from "../support/tools.js";

export const KEY = "desk's-$key-0123456789abcdef";

/** When the test ends, the page must have thrown nothing, broken no policy, and asked nothing of anyone else. */
export async function openPage({ key = KEY, width = 1366 } = {}) {
  const gateway = await startGateway([await startReplica({ API_KEYS: KEY, WORKERS: "2" })]);
  const args = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"];
  const browser = await chromium.launch({ executablePath: findProgram("chromium"), args });
  onTestFinished(() => browser.close());
  const page = await browser.newPage({
    viewport: { width, height: 800 },
    permissions: ["clipboard-read", "clipboard-write"],
  });
  page.setDefaultTimeout(60_000);
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("request", (request) => request.url().startsWith(`${gateway.url}/`) || faults.push(request.url()));
  page.on("console", (message) => /Content Security|Trusted/i.test(message.text()) && faults.push(message.text()));
  onTestFinished(() => expect(faults).toEqual([]));

  const settled = () =>
    page.waitForFunction(
      () => document.querySelector("#headline[aria-busy=false]") && !document.querySelector("[aria-busy=true]"),
    );
  await page.goto(`${gateway.url}/explore#asian`);
  await settled();
  await page.fill("#key", key);
  await settled();
  return {
    page,
    gateway,
    faults,
    settled,
    async ask(route, request) {
      const { status, body } = await gateway.post(route, request, { headers: { authorization: `Bearer ${KEY}` } });
      expect(status, body.detail).toBe(200);
      return body;
    },
    /** As a browser does when files are let go over the page, or over a part of it. */
    async drop(files, target = "main") {
      const dataTransfer = await page.evaluateHandle(
        (entries) => {
          const transfer = new DataTransfer();
          for (const [name, bytes] of entries) transfer.items.add(new File([new Uint8Array(bytes)], name));
          return transfer;
        },
        Object.entries(files).map(([name, contents]) => [name, [...Buffer.from(contents)]]),
      );
      await page.dispatchEvent(target, "drop", { dataTransfer });
      await settled();
    },
    async enter(label, value) {
      await page.getByLabel(label).fill(value);
      await page.getByLabel(label).blur();
      await settled();
    },
    async reload() {
      await page.reload();
      await settled();
      await page.fill("#key", KEY);
      await settled();
    },
    async paste(request) {
      if (!(await page.isVisible("#text"))) await page.click("#unfold");
      await page.fill("#text", typeof request === "string" ? request : JSON.stringify(request, null, 2));
      await settled();
    },
    request: async () => JSON.parse(await page.inputValue("#text")),
    texts: (selector) => page.locator(selector).allTextContents(),
    /** An attribute of each mark, read back from pixels through the plot's own scale. */
    plotted: (selector, attribute) =>
      page.$$eval(
        selector,
        (marks, name) =>
          marks.map((mark) =>
            mark.ownerSVGElement.scale(name.includes("x") ? "x" : "y").invert(Number(mark.getAttribute(name))),
          ),
        attribute,
      ),
    /** The points of a line, which its path rounds to a thousandth of a pixel. */
    traced: (selector) =>
      page.$eval(selector, (path) =>
        path
          .getAttribute("d")
          .slice(1)
          .split("L")
          .map((point) =>
            point.split(",").map((pixel, k) => path.ownerSVGElement.scale("xy"[k]).invert(Number(pixel))),
          ),
      ),
    /** The length of each bar, with its sign. */
    bars: (figure) =>
      page.$$eval(`${figure} .bars rect`, (rects) =>
        rects.map((rect) => {
          const { invert } = rect.ownerSVGElement.scale("x");
          const left = Number(rect.getAttribute("x"));
          return invert(left) + invert(left + Number(rect.getAttribute("width")));
        }),
      ),
  };
}

/** Each text shows its value, right to the last digit printed, of which there are at least `digits`. */
export function expectPrinted(texts, values, digits, what) {
  expect(texts.length, what).toBe(values.length);
  for (const [k, text] of texts.entries()) {
    const [number, decimals = "", exponent = 0] = /-?\d+(?:\.(\d+))?(?:e([-+]\d+))?/.exec(
      text.replaceAll("−", "-").replaceAll(",", ""),
    );
    const least = Math.abs(values[k]) < 1e-4 ? Math.min(digits, 4) : digits;
    const unit = Math.min(10 ** (exponent - decimals.length), Math.abs(values[k]) * 10 ** (1 - least));
    expect(Math.abs(Number(number) - values[k]), `${what}: ${text} for ${values[k]}`).toBeLessThanOrEqual(
      0.500001 * unit,
    );
  }
}

/** Equal but for the rounding of the way to pixels and back. */
export function expectPlotted(plotted, values, what) {
  expect(values.length, what).toBeGreaterThan(0);
  const slack = 1e-9 * Math.max(...values.map(Math.abs));
  expect(plotted, what).toEqual(values.map((value) => expect.toSatisfy((seen) => Math.abs(seen - value) <= slack)));
}
