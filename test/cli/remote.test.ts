// The command against a real service, behind a stand-in for a gateway that can spoil what passes through it.
import { once } from "node:events";
import { createServer } from "node:http";
import { buffer } from "node:stream/consumers";
import { gunzipSync } from "node:zlib";
import { afterAll, beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { hedgeBook } from "../../bench/speed/hedge-book.js";
import { valueBook } from "../../src/cli/run.js";
import { priceDeals } from "../../src/index.js";
import { refusal } from "../../src/schema/problem.js";
import { mixedBook } from "../support/books.js";
import { serve, startServer } from "../support/server.js";
import { freePort } from "../support/tools.js";

let service = undefined as never;
beforeAll(async () => {
  service = await startServer({ WORKERS: "1", API_KEYS: "s3cret", DEADLINE_MS: "100000" });
});
afterAll(() => service.stop("SIGKILL"));

const valued = (request, server, env = {}, screen = { write: () => undefined }) =>
  valueBook(request, { server, env: { PRICER_API_KEY: "s3cret", ...env }, screen });
const problem = (code, headers = {}) => {
  const body = refusal(code, "", "Not now.").problem;
  return { status: body.status, headers, body };
};

/** `handle` gets each request and a way to pass it on. It gives the reply, or ends the connection itself. */
async function gateway(handle) {
  const seen = [];
  const server = createServer(async (incoming, response) => {
    const request = JSON.parse(gunzipSync(await buffer(incoming)).toString());
    const pass = () =>
      service.post("/v1/deals", request, { headers: { authorization: incoming.headers.authorization } });
    const reply = await handle({ request, pass, response, number: seen.push(request) });
    if (!reply) return;
    const { "content-length": _, ...headers } = reply.headers ?? {};
    response.writeHead(reply.status, headers).end(JSON.stringify(reply.body));
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => server.close().closeAllConnections());
  return { url: `http://127.0.0.1:${server.address().port}`, seen };
}

/** Refuses more than `most` scenarios, and leaves the rest to `handle`. */
const cutting = (most, handle = ({ pass }) => pass(), code = "limit-exceeded") =>
  gateway((call) => (call.request.scenarios?.length > most ? problem(code) : handle(call)));

const small = mixedBook(6, 8);

async function expectLocalAnswer(request, url, env = {}) {
  const [remote, local] = [await valued(request, url, env), priceDeals(request)].map((one) => JSON.stringify(one));
  expect(remote === local).toBe(true);
}

describe("the answer is the local one", () => {
  test("from one request, if the service takes it", async () => {
    const { url, seen } = await gateway(({ pass }) => pass());
    await expectLocalAnswer(small, url);
    expect(seen.length).toBe(1);
  });

  const book = mixedBook(20, 6);
  const closing = hedgeBook(5, 10, 3);
  closing.previous = { ...closing.market, valuationDate: "2026-11-30", rate: 0.03 };
  for (const deal of closing.deals) deal.counterparty = `Bank ${deal.id % 2}`;
  const faulty = [...book.deals, { id: "faulty" }];
  test.each([
    ["a mixed book", book],
    ["one that is large enough to interpolate, and to fold its warnings", mixedBook(150, 5)],
    ["a month's close", closing],
    ["a method of its own", { ...small, method: { name: "expansion", order: 2 } }],
    ["a deal that fails", { ...book, deals: faulty }],
    ["partial totals", { ...book, deals: faulty, partial: true }],
  ])("from pieces: %s", async (_, request) => {
    await expectLocalAnswer(request, (await cutting(2)).url);
  });

  test.each(["deadline-exceeded", "gateway-timeout"])("from pieces, after %s", async (code) => {
    await expectLocalAnswer(small, (await cutting(1, undefined, code)).url);
  });

  const long = { ...mixedBook(4, 40), greeks: false, hedge: false, periods: false };
  test.each([
    ["MAX_RESPONSE_BYTES", () => JSON.stringify(priceDeals(long)).length],
    ["MAX_BODY_BYTES", () => JSON.stringify(long).length],
  ])("from pieces, if the whole is just over %s", async (setting, bytes) => {
    await expectLocalAnswer(long, (await serve({ WORKERS: "1", [setting]: String(bytes() - 1) })).url);
  });

  test("through troubles that pass", async () => {
    const troubles = [
      () => problem("bad-gateway"),
      () => ({ status: 503, body: "<html>" }),
      ({ response }) => void response.destroy(),
      ({ response }) =>
        void response.writeHead(200, { "content-length": 99 }).write('{"results":[', () => response.destroy()),
    ];
    const { url } = await cutting(2, (call) =>
      call.request.scenarios && troubles.length > 0 ? troubles.pop()(call) : call.pass(),
    );
    await expectLocalAnswer(small, url);
    expect(troubles).toEqual([]);
  });

  test("when the service says to come back, and no sooner", async () => {
    const times = [];
    const { url } = await gateway(({ pass }) =>
      times.push(performance.now()) === 1 ? problem("overloaded", { "retry-after": "1" }) : pass(),
    );
    await expectLocalAnswer(small, url);
    expect(times[1] - times[0]).toBeGreaterThan(990);
  });
});

test("PRICER_REQUESTS are under way at once, and a terminal shows how far they are", async () => {
  let [open, most, shown] = [0, 0, ""];
  const { url } = await cutting(1, async ({ pass }) => {
    most = Math.max(most, ++open);
    await new Promise((resolve) => setTimeout(resolve, 250));
    return pass().finally(() => open--);
  });
  await valued(small, url, { PRICER_REQUESTS: "3" }, { isTTY: true, write: (text) => (shown += text) });
  expect(most).toBe(3);
  expect(shown).toMatch(/\] [1-7] of 8 scenarios/);
});

describe("the command fails", () => {
  test.each([
    ["lacks a scenario", ({ body }) => body.scenarios.pop(), "does not have the deals and scenarios"],
    ["has them out of order", ({ body }) => body.scenarios.reverse(), "does not have the deals and scenarios"],
    ["lacks a deal", ({ body }) => body.results.pop(), "does not have the deals and scenarios"],
    ["values the book otherwise", ({ body }) => body.results[0].value++, "value the book differently"],
    ["is of another version", ({ headers }) => (headers["x-priced-by"] = "0.9.0"), 'prices by "0.9.0"'],
    ["names no version", ({ headers }) => delete headers["x-priced-by"], "a version that it does not name"],
    ["is no answer", (reply) => (reply.body = "Sign in"), "did not send an answer"],
    ["is a failure", (reply) => Object.assign(reply, problem("internal-error")), "Not now."],
  ])("if one piece's answer %s", async (_, spoil, words) => {
    const { url } = await cutting(2, async ({ request, pass }) => {
      const reply = await pass();
      if (request.scenarios?.[0].id === 4) spoil(reply);
      return reply;
    });
    await expect(valued(small, url)).rejects.toThrow(words);
  });

  test.each([
    ["MAX_TRADES", "5"],
    ["MAX_BODY_BYTES", "1000"],
    ["DEADLINE_MS", "1"],
  ])("with the name of %s, if the book passes that even with no scenarios", async (setting, value) => {
    const { url } = await serve({ WORKERS: "1", [setting]: value });
    await expect(valued(small, url)).rejects.toThrow(`even with no scenarios: raise the service's ${setting},`);
  });

  test("if the service's limits refuse a deal that the command would price", async () => {
    const { url } = await serve({ WORKERS: "1", MAX_OBSERVATIONS: "10" });
    await expect(valued({ ...small, partial: true }, url)).rejects.toThrow("That is the service's limit");
  });

  test("if the service refines its integrals otherwise, until the two are set alike", async () => {
    const settings = { MAX_INTEGRATION_SECONDS: "1" };
    const { url } = await serve({ WORKERS: "1", ...settings });
    const deals = [{ ...small.deals[0], to: small.deals[0].from, payoffs: [{ side: "buy", type: "put", strike: 70 }] }];
    const request = { market: small.market, deals, method: { name: "integration" } };
    await expect(valued(request, url)).rejects.toThrow("MAX_INTEGRATION_SECONDS=1");
    expect(await valued(request, url, settings)).toEqual(priceDeals(request, { maxIntegrationSeconds: 1 }));
  });

  test("with a faulty scenario's place in the whole", async () => {
    const scenarios = small.scenarios.with(7, { id: 7, level: { GOLD: 0.1 } });
    await expect(valued({ ...small, scenarios }, (await cutting(2)).url)).rejects.toThrow("/scenarios/7/level/GOLD");
  });

  test("for a wrong key, address or setting, and shows no secret", async () => {
    for (const [server, env, words] of [
      [service.url, { PRICER_API_KEY: "hunter2" }, "set PRICER_API_KEY"],
      [service.url, { PRICER_API_KEY: undefined }, "set PRICER_API_KEY"],
      [service.url, { PRICER_API_KEY: "hunter2\n" }, "PRICER_API_KEY is not valid"],
      [service.url, { PRICER_REQUESTS: "0" }, "PRICER_REQUESTS"],
      [`${service.url}/elsewhere`, {}, "has no /v1/deals"],
      [service.url.replace("//", "//me:hunter2@"), {}, "give its address alone"],
      ["localhost:3000", {}, "give its address alone"],
      [`http://127.0.0.1:${await freePort()}`, {}, "ECONNREFUSED"],
    ]) {
      const { message } = await valued(small, server, env).catch((error) => error);
      expect(message).toContain(words);
      expect(message).not.toContain("hunter2");
    }
  });
});
