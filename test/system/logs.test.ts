import { spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, openSync } from "node:fs";
import { expect, onTestFinished, test, vi } from "vitest";
import { client, ROOT } from "../support/server.js";
import { freePort } from "../support/tools.js";

test.each(["is never read", "is closed", "is a full disk"])(
  "when standard output %s, the service answers, counts the lost lines and drains",
  async (fault) => {
    const port = await freePort();
    const full = openSync("/dev/full", "w");
    const child = spawn(process.execPath, [`${ROOT}dist/server.js`], {
      env: { PORT: String(port), WORKERS: "1" },
      stdio: ["ignore", fault === "is a full disk" ? full : "pipe", "inherit"],
    });
    closeSync(full);
    const exited = once(child, "exit");
    onTestFinished(() => child.kill("SIGKILL"));
    if (fault === "is closed") child.stdout.destroy();
    const server = client(`http://127.0.0.1:${port}`);
    await vi.waitFor(() => server.send("/healthz"), 30_000);

    // Long ids fill the pipe, and then the lines held back, in about 4,500 requests.
    const headers = { "x-request-id": "x".repeat(128) };
    for (let round = 0; round < 100 && (await server.metric("pricer_log_lines_dropped_total")) === 0; round++) {
      const send = () => server.send("/healthz", { headers, signal: AbortSignal.timeout(20_000) });
      for (const { status } of await Promise.all(Array.from({ length: 100 }, send))) expect(status).toBe(200);
    }
    expect(await server.metric("pricer_log_lines_dropped_total")).toBeGreaterThan(0);
    child.kill();
    expect(await exited).toEqual([0, null]);
  },
);
