import { execFile } from "node:child_process";
import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { createServer } from "node:http";
import { promisify } from "node:util";
import { chromium } from "playwright-core";
import { expect, onTestFinished, test, vi } from "vitest";
import { hedgeBook } from "../../bench/speed/hedge-book.js";
import { price, priceBatch } from "../../src/index.js";
import { refusal } from "../../src/schema/problem.js";
import { startGateway, startReplica } from "../support/gateway.js";
import { edited, example } from "../support/requests.js";
import { client, openSocket, ROOT } from "../support/server.js";
import { findProgram, scratchFolder } from "../support/tools.js";

test("under load, one replica gets SIGTERM and later the other SIGKILL, and every answer is right", async () => {
  const [first, second] = await Promise.all([startReplica(), startReplica()]);
  const gateway = await startGateway([first, second]);
  const work = Array.from({ length: 24 }, (_, k) => {
    const request = edited(example("crack-spread-average"), ({ option }) => (option.strike = 10 + k));
    if (k % 8 === 1) request.method = { name: "integration" };
    if (k % 8 !== 2) return { path: "/v1/price", request, wanted: price(request) };
    const book = { market: request.market, trades: [{ id: k, option: request.option }] };
    return { path: "/v1/price/batch", request: book, wanted: priceBatch(book) };
  });

  const wrong = [];
  let sent = 0;
  let until = Date.now() + 120_000;
  const caller = async () => {
    while (Date.now() < until && sent < 100_000) {
      const { path, request, wanted } = work[sent++ % work.length];
      const answer = await gateway.post(path, request).catch((error) => ({ text: String(error) }));
      if (answer.text !== JSON.stringify(wanted)) wrong.push(answer.text);
    }
  };
  const load = Promise.all(Array.from({ length: 12 }, caller));
  const serves = (replica) => {
    const before = replica.lines.length;
    return vi.waitUntil(() => replica.lines.length > before + 100, 30_000);
  };
  try {
    await Promise.all([serves(first), serves(second)]);
    expect(await first.stop("SIGTERM")).toBe(0);
    const restarted = await startReplica({ PORT: new URL(first.url).port });
    await Promise.all([serves(restarted), serves(second)]);
    await second.stop("SIGKILL");
    await serves(restarted);
  } finally {
    until = 0;
    await load;
  }
  expect(wrong).toEqual([]);
});

test("a night's risk that no one request admits comes back whole, though a replica is killed on the way", async () => {
  const settings = { API_KEYS: "s3cret", MAX_RESPONSE_BYTES: "3000000", DEADLINE_MS: "200000" };
  const replicas = await Promise.all([startReplica(settings), startReplica(settings)]);
  const gateway = await startGateway(replicas);
  const request = { ...hedgeBook(3, 1000, 240), byDeal: true, hedge: true };
  const key = { headers: { authorization: "Bearer s3cret" } };
  expect((await gateway.post("/v1/deals", request, key)).body.code).toBe("limit-exceeded");
  const file = `${scratchFolder()}/night.json`;
  writeFileSync(file, JSON.stringify(request));
  const command = (...flags) =>
    promisify(execFile)(process.execPath, [`${ROOT}dist/server.js`, "price", file, "--json", ...flags], {
      env: { PRICER_API_KEY: "s3cret" },
      maxBuffer: 2 ** 28,
    });

  const remote = command("--server", gateway.url);
  onTestFinished(() => remote.child.kill());
  const pieces = ({ lines }) => lines.filter((line) => /"status":200.*"scenarios":[1-9]/.test(line)).length;
  const isMidway = async () => pieces(replicas[0]) > 0 && (await replicas[0].metric("pricer_pool_requests")) > 0;
  await vi.waitUntil(isMidway, { interval: 10, timeout: 200_000 });
  await replicas[0].stop("SIGKILL");
  const { stdout } = await remote;
  expect(JSON.parse(stdout).scenarios.length).toBe(240);
  expect(stdout === (await command()).stdout).toBe(true);
  expect(pieces(replicas[1])).toBeGreaterThan(1);
});

test("the gateway opens on the explorer, keeps request ids, and hides metrics", async () => {
  const gateway = await startGateway([await startReplica()]);
  for (const path of ["/", "/pricer/"])
    expect((await client(new URL(gateway.url).origin).send(path)).headers.location).toBe("/pricer/explore");
  expect((await gateway.send("/healthz", { headers: { "x-request-id": "desk-7" } })).headers["x-request-id"]).toBe(
    "desk-7",
  );
  for (const path of [
    "/metrics",
    "/pricer/metrics",
    "/pricer/%6detrics?x",
    "//pricer//metrics",
    "/%256detrics",
    "/metrics%3F",
  ])
    expect((await gateway.send(path)).body, path).toMatchObject({ status: 404, code: "not-found" });
});

/** A refusal that the gateway words itself must be what the service would send. */
function expectProblem({ status, headers, body }, code, more = {}) {
  expect(headers["content-type"]).toBe("application/problem+json");
  const { problem } = refusal(code, "", body.detail);
  expect([status, body]).toEqual([problem.status, { ...problem, ...more }]);
}

/** Stand-ins that answer a GET, and leave each POST to `onPost`. */
function startStandIns(count, onPost) {
  const start = async () => {
    const server = createServer((request, response) => (request.method === "GET" ? response.end() : onPost(request)));
    await once(server.listen(0, "127.0.0.1"), "listening");
    onTestFinished(() => server.close().closeAllConnections());
    return { url: `http://127.0.0.1:${server.address().port}` };
  };
  return Promise.all(Array.from({ length: count }, start));
}

/** The waits for a replica, at a twentieth of their length. */
const impatient = (site) =>
  site.replace(
    /(proxy_(?:read|send|next_upstream)_timeout) (\d+)s/g,
    (_, name, seconds) => `${name} ${50 * seconds}ms`,
  );

test("a request that ends its replica reaches two, even over kept-alive connections", async () => {
  const reached = [];
  const gateway = await startGateway(
    await startStandIns(5, ({ socket }) => {
      reached.push(socket.localPort);
      socket.destroy();
    }),
  );
  for (let warm = 0; warm < 10; warm++) await gateway.send("/healthz");
  expectProblem(await gateway.post("/v1/price", "{}"), "bad-gateway");
  expect([reached.length, new Set(reached).size]).toEqual([2, 2]);
});

test("a request that a frozen replica sits on is answered by another", async () => {
  const [frozen, healthy] = await Promise.all([startReplica(), startReplica()]);
  const gateway = await startGateway([frozen, healthy], impatient);
  // Large enough for nginx to keep in a file, from which the second try must read it again.
  const body = JSON.stringify(example("asian")).padEnd(60_000);
  process.kill(frozen.pid, "SIGSTOP");
  const answers = await Promise.all(Array.from({ length: 4 }, () => gateway.post("/v1/price", body)));
  expect(answers.map(({ body }) => body)).toEqual(Array(4).fill(price(example("asian"))));
  process.kill(frozen.pid, "SIGCONT");
  await vi.waitFor(() => expect(frozen.lines.join()).toContain("/v1/price"), 20_000);
});

test("the gateway's own refusals are problems", async () => {
  const gateway = await startGateway(await startStandIns(2, () => undefined), impatient);
  expectProblem(await gateway.post("/v1/price", " ".repeat(17 * 2 ** 20)), "limit-exceeded", {
    setting: "MAX_BODY_BYTES",
  });
  for (const path of ["/pricer/metrics", "/v1/price", "/index.html", "/pricerx"])
    expectProblem(await client(new URL(gateway.url).origin).send(path), "not-found");
  const hostless = await openSocket(gateway);
  hostless.write("GET /pricer/healthz HTTP/1.1\r\n\r\n");
  expectProblem(await hostless.answer(), "invalid-request");
  expectProblem(await gateway.send("/healthz", { headers: { cookie: "x".repeat(9000) } }), "headers-too-large");
  expectProblem(await gateway.send(`/${"x".repeat(9000)}`), "headers-too-large");
  expectProblem(await gateway.post("/v1/price", "{}"), "gateway-timeout");
});

test("Chromium opens the docs through the prefix, runs an example and sees its price", async () => {
  const gateway = await startGateway([await startReplica()]);
  const quiet = ["--disable-background-networking", "--disable-component-update", "--disable-sync", "--disable-quic"];
  const browser = await chromium.launch({ executablePath: findProgram("chromium"), args: quiet });
  onTestFinished(() => browser.close());
  const page = await browser.newPage({ viewport: { width: 1280, height: 1000 } });
  const faults = [];
  page.on("pageerror", (error) => faults.push(error.message));
  page.on("response", (response) => response.status() >= 400 && faults.push(response.url()));

  await page.goto(`${gateway.url}/docs`);
  const operation = page.locator("#operations-Pricing-price");
  await operation.locator(".opblock-summary-control").click();
  await operation.locator(".examples-select select").first().selectOption("crack-spread-average");
  await operation.getByRole("button", { name: "Execute" }).click();
  const shown = await operation.locator(".live-responses-table .highlight-code pre").innerText();
  if (process.env.SCREENSHOT) await page.screenshot({ path: process.env.SCREENSHOT, fullPage: true });
  expect(JSON.parse(shown)).toEqual(price(example("crack-spread-average")));
  expect(await operation.locator(".request-url pre").innerText()).toBe(`${gateway.url}/v1/price`);
  expect(faults).toEqual([]);

  const phone = await browser.newPage({ viewport: { width: 390, height: 800 }, isMobile: true });
  await phone.goto(`${gateway.url}/docs`);
  await phone.locator("#operations-Pricing-priceDeals .opblock-summary-control").click();
  await phone.locator(".responses-table").waitFor();
  if (process.env.SCREENSHOT) await phone.screenshot({ path: `${process.env.SCREENSHOT}.phone.png`, fullPage: true });
  expect(await phone.evaluate(() => document.documentElement.scrollWidth)).toBe(390);
});
