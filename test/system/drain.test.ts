import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { expect, onTestFinished, test, vi } from "vitest";
import { price } from "../../src/index.js";
import { example } from "../support/requests.js";
import { head, openSocket, ROOT, serve, wordyBook } from "../support/server.js";

const crack = example("crack-spread-average");
const endless = JSON.stringify({ ...crack, method: { name: "integration", level: 18 } });

test("SIGTERM fails /readyz, finishes the request in flight, and exits cleanly", async () => {
  const server = await serve({ SHUTDOWN_DELAY_MS: "2000" });
  const request = { ...crack, method: { name: "integration" } };
  const body = JSON.stringify(request);
  const caller = await openSocket(server);
  caller.write(head("/v1/price", body.length) + body.slice(0, 10));
  await vi.waitUntil(async () => (await server.metric("pricer_held_bytes")) > 0, 20_000);
  const exit = server.stop();
  await vi.waitUntil(async () => (await server.send("/readyz")).status === 503, { interval: 10, timeout: 20_000 });
  await vi.waitFor(() => expect(openSocket(server)).rejects.toThrow("ECONNREFUSED"), 20_000);
  caller.write(body.slice(10));
  expect((await caller.answer()).body).toEqual(price(request));
  expect(await exit).toBe(0);
});

test("a late request and a stalled upload are refused, a stalled reader is cut off, and the exit is clean", async () => {
  const server = await serve({ DEADLINE_MS: "6000", MAX_WORK_SECONDS: "1e6", SEND_TIMEOUT_MS: "600000" });
  const [late, upload, reader] = await Promise.all([1, 2, 3].map(() => openSocket(server)));
  const book = JSON.stringify(wordyBook(10));
  await reader.stallOn(head("/v1/price/batch", book.length) + book);
  upload.write(`${head("/v1/price", 1000)}{`);
  late.write("GET /healthz HTTP/1.1\r\nhost: pricer\r\n\r\n");
  await late.answer();
  const exit = server.stop();
  await server.logged("draining");
  await sleep(1000);
  late.write(head("/v1/price", endless.length) + endless);
  for (const { status, body, headers } of await Promise.all([late.answer(), upload.answer()]))
    expect([status, body.code, headers.connection]).toEqual([503, "overloaded", "close"]);
  expect(await exit).toBe(0);
});

test.each(["0", "300"])(
  "with a delay of %s ms, 32 busy kept-alive callers are answered, and none is reset",
  async (delay) => {
    const server = await serve({ SHUTDOWN_DELAY_MS: delay });
    const body = JSON.stringify(example("asian"));
    const request = head("/v1/price", body.length) + body;
    const statuses = new Set();
    // Like a pool of connections, it connects again when told to close, and stops at its first failure.
    const caller = async () => {
      for (;;) {
        const socket = await openSocket(server);
        for (let answer = { headers: {} }; answer.headers.connection !== "close"; statuses.add(answer.status)) {
          socket.write(request);
          answer = await socket.answer();
        }
        socket.destroy();
      }
    };
    const failures = Promise.all(
      Array.from({ length: 32 }, () => caller().catch(({ code, message }) => code ?? message)),
    );
    await vi.waitUntil(() => server.lines.length > 300, 20_000);
    expect(await server.stop()).toBe(0);
    expect([new Set(await failures), statuses]).toEqual([new Set(["ECONNREFUSED"]), new Set([200])]);
  },
);

test("200 stops while it starts, or while its threads load, all exit with 0", async () => {
  const stopEarly = async (k) => {
    const child = spawn(process.execPath, [`${ROOT}dist/server.js`], { env: { PORT: "0", WORKERS: "1" } });
    const exited = once(child, "exit");
    onTestFinished(() => child.kill("SIGKILL"));
    // Node catches SIGTERM from its start, only to die of it. It catches SIGHUP, the lowest bit, once the service does.
    const catches = () => /^SigCgt:.*[13579bdf]$/m.test(readFileSync(`/proc/${child.pid}/status`, "utf8"));
    if (k % 4 === 0) await vi.waitUntil(catches, { interval: 5, timeout: 30_000 });
    else await once(child.stdout, "data");
    await sleep((37 * k) % 250);
    child.kill();
    return (await exited).join();
  };
  const outcomes = [];
  const lane = async (first) => {
    for (let k = first; k < 200; k += 3) outcomes.push(await stopEarly(k));
  };
  await Promise.all([0, 1, 2].map(lane));
  expect(outcomes).toEqual(Array(200).fill("0,"));
}, 1_200_000);

test.each([
  ["the service", [], 0],
  ["the command", ["price", "-"], 1],
])("as process 1, %s stops for a SIGTERM that comes while Node starts", async (_, args, status) => {
  for (const delay of [0, 5, 10, 20, 40, 80]) {
    const container = ["--map-root-user", "--pid", "--fork", "--mount-proc", "--kill-child"];
    const unshare = spawn("unshare", [...container, process.execPath, `${ROOT}dist/server.js`, ...args], {
      env: { PATH: process.env.PATH, PORT: "0", WORKERS: "1" },
    });
    onTestFinished(() => unshare.kill("SIGKILL"));
    const started = () => {
      const pid = Number(readFileSync(`/proc/${unshare.pid}/task/${unshare.pid}/children`, "utf8"));
      // SIGTERM's is the third bit of the fourth digit from the right.
      return pid > 0 && /^SigCgt:.*[4-7c-f]\w{3}$/m.test(readFileSync(`/proc/${pid}/status`, "utf8")) && pid;
    };
    const pid = await vi.waitUntil(started, { interval: 1, timeout: 20_000 });
    await sleep(delay);
    process.kill(pid, "SIGTERM");
    await vi.waitFor(() => expect(unshare.exitCode).toBe(status), 20_000);
  }
});

test("requests pipelined on a connection that is then dropped do not hold up a drain", async () => {
  const server = await serve({ MAX_WORK_SECONDS: "1e6", DEADLINE_MS: "600000" });
  const caller = await openSocket(server);
  caller.write((head("/v1/price", endless.length) + endless).repeat(3));
  await server.holding(3);
  caller.destroy();
  await server.holding(0);
  expect(await server.metric("pricer_held_bytes")).toBe(0);
  expect(await server.stop()).toBe(0);
});
