import { spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, openSync } from "node:fs";
import { expect, onTestFinished, test, vi } from "vitest";
import { client, ROOT } from "../support/server.js";
import { freePort, run, scratchFolder } from "../support/tools.js";

async function startWithOutput(output) {
  const port = await freePort();
  const child = spawn(process.execPath, [`${ROOT}dist/server.js`], {
    env: { PORT: String(port), WORKERS: "1" },
    stdio: ["ignore", output, "inherit"],
  });
  const exited = once(child, "exit");
  onTestFinished(() => child.kill("SIGKILL"));
  const server = client(`http://127.0.0.1:${port}`);
  await vi.waitFor(() => server.send("/healthz"), 30_000);
  return { ...server, output: child.stdout, stop: () => child.kill() && exited };
}

async function expectToDropLinesAndDrain(server) {
  // Long ids fill the pipe, and then the lines held back, in about 4,500 requests.
  const headers = { "x-request-id": "x".repeat(128) };
  for (let round = 0; round < 100 && (await server.metric("pricer_log_lines_dropped_total")) === 0; round++) {
    const send = () => server.send("/healthz", { headers, signal: AbortSignal.timeout(20_000) });
    for (const { status } of await Promise.all(Array.from({ length: 100 }, send))) expect(status).toBe(200);
  }
  expect(await server.metric("pricer_log_lines_dropped_total")).toBeGreaterThan(0);
  expect(await server.stop()).toEqual([0, null]);
}

function opened(path, flags) {
  const descriptor = openSync(path, flags);
  onTestFinished(() => closeSync(descriptor));
  return descriptor;
}

test.each(["is closed", "is a full disk"])(
  "when standard output %s, the service answers, counts the lost lines and drains",
  async (fault) => {
    const server = await startWithOutput(fault === "is closed" ? "pipe" : opened("/dev/full", "w"));
    server.output?.destroy();
    await expectToDropLinesAndDrain(server);
  },
);

function unreadPipe() {
  const folder = scratchFolder();
  run(folder, "mkfifo", "log");
  return opened(`${folder}/log`, "r+");
}

function unreadSocket() {
  const sleeper = spawn("sleep", ["300"]);
  onTestFinished(() => sleeper.kill());
  return sleeper.stdin;
}

test.each([
  ["pipe", unreadPipe],
  ["socket", unreadSocket],
])("when two replicas share a %s that is never read, one goes on after the other exits", async (_, open) => {
  const output = open();
  const first = await startWithOutput(output);
  const second = await startWithOutput(output);
  expect(await first.stop()).toEqual([0, null]);
  await expectToDropLinesAndDrain(second);
});
