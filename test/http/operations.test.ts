import { spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { availableParallelism, totalmem } from "node:os";
import { afterAll, beforeAll, describe, expect, test, vi } from "vitest";
import { describeSettings, readSettings } from "../../src/http/settings.js";
import { usableCpus } from "../../src/workers/cpus.js";
import { memoryBoundMb } from "../../src/workers/heap.js";
import { example } from "../support/requests.js";
import { ROOT, startServer } from "../support/server.js";
import { scratchFolder } from "../support/tools.js";

const crack = example("crack-spread-average");

describe("settings", () => {
  test.each([
    ["PORT", "80a"],
    ["LOG_LEVEL", "loud"],
    ["WORKERS", "0"],
    ["BASE_PATH", "pricer"],
    ["TRUST_PROXY", "yes"],
    ["MAX_WORK_SECONDS", ""],
    ["API_KEYS", " , "],
    ["WORKER_HEAP_MB", "64"],
    ["WORKER_HEAP_MB", "83"],
  ])("%s=%j is refused by name", (name, value) => expect(() => readSettings({ [name]: value })).toThrow(name));

  test("a heap must fit the largest body, whichever setting gives it", () => {
    const heap = (...given) => readSettings(...given).WORKER_HEAP_MB;
    expect(heap({ MAX_BODY_BYTES: "1000" })).toBe(384);
    expect(heap({ MAX_BODY_BYTES: String(2 ** 26) })).toBe(1344);
    expect(heap({ MAX_BODY_BYTES: String(2 ** 20), WORKER_HEAP_MB: "84" })).toBe(84);
    expect(heap({ NODE_OPTIONS: "--max-old-space-size=900", WORKER_HEAP_MB: "500" })).toBe(900);
    expect(() => heap({}, ["--max_old_space_size=64"])).toThrow(/--max-old-space-size .* 64 MB.* Use 84 or more/);
    const share = (percent) =>
      heap({ NODE_OPTIONS: `--max-old-space-size-percentage=${percent}` }, ["--max-old-space-size=900"]);
    expect(share(100)).toBe(Math.floor(Math.min(totalmem(), process.constrainedMemory() || Infinity) / 2 ** 20));
    expect(() => share(0.001)).toThrow("--max-old-space-size-percentage");
    expect(() => heap({ WORKER_HEAP_MB: "383", MAX_BODY_BYTES: String(2 ** 24) })).toThrow(/Use 384 or more/);
    const body = (WORKER_HEAP_MB) => readSettings({ WORKER_HEAP_MB }).MAX_BODY_BYTES / 2 ** 20;
    expect(["84", "264", "512", undefined].map(body)).toEqual([1, 10, 16, 16]);
  });

  test("a bad one stops the process, and a key is not echoed", () => {
    const { status, stderr } = spawnSync(process.execPath, [`${ROOT}dist/server.js`], {
      env: { PORT: "x", API_KEYS: "top secret" },
      encoding: "utf8",
    });
    expect(status).toBe(1);
    expect(stderr).toContain('PORT="x" is not valid');
    expect(stderr).not.toContain("secret");
  });

  test("each is in the manual, with its default", () => {
    const manual = readFileSync(`${ROOT}docs/operations.md`, "utf8");
    for (const { name, fallback } of describeSettings())
      expect(manual).toContain(`| \`${name}\` | ${fallback || "unset"} |`);
  });

  test("the manifest asks for all the memory of the bound, and has what a restricted namespace wants", () => {
    const manifest = readFileSync(`${ROOT}deploy/kubernetes.yaml`, "utf8");
    const [, WORKERS, gibibytes] = /requests: { cpu: "(\d+)", memory: (\d+)Gi }/.exec(manifest);
    expect(1024 * gibibytes).toBeGreaterThanOrEqual(memoryBoundMb(readSettings({ WORKERS })));
    for (const line of [
      "runAsNonRoot: true",
      "allowPrivilegeEscalation: false",
      "capabilities: { drop: [ALL] }",
      "seccompProfile: { type: RuntimeDefault }",
    ])
      expect(manifest).toContain(line);
  });

  test("the pool is sized to the container's quota", () => {
    const root = scratchFolder();
    mkdirSync(`${root}/cpu`);
    writeFileSync(`${root}/cpu/cpu.cfs_quota_us`, "20000\n");
    writeFileSync(`${root}/cpu/cpu.cfs_period_us`, "100000\n");
    expect(usableCpus(root)).toBe(1);
    writeFileSync(`${root}/cpu.max`, "max 100000\n");
    expect(usableCpus(root)).toBe(availableParallelism());
    writeFileSync(`${root}/cpu.max`, "100000 100000\n");
    expect(usableCpus(root)).toBe(1);
  });
});

describe("behind a gateway", () => {
  let server = undefined as never;
  beforeAll(async () => {
    server = await startServer({
      WORKERS: "1",
      API_KEYS: "one, two",
      BASE_PATH: "/pricer/",
      TRUST_PROXY: "127.0.0.0/30",
    });
  });
  afterAll(() => server.stop("SIGKILL"));

  test("keys guard every pricing route, however it is spelt, and no health check", async () => {
    for (const path of [
      "/v1/price",
      "/v1/price/batch",
      "/v1/scenarios",
      "/v1/implied",
      "/v1/deals",
      "/v1/sheets",
      "/pricer/v1/price",
      "/%761/price",
    ])
      for (const headers of [
        {},
        { authorization: "Bearer on" },
        { authorization: "Bearer " },
        { authorization: "Basic one" },
      ]) {
        const response = await server.post(path, crack, { headers });
        expect([response.status, response.body.code, response.headers["www-authenticate"]]).toEqual([
          401,
          "unauthorized",
          `Bearer realm="asian-basket-pricer"${headers.authorization === "Bearer on" ? ', error="invalid_token"' : ""}`,
        ]);
      }
    expect((await server.post("/v1/price", crack, { headers: { authorization: "bearer two" } })).status).toBe(200);
    for (const path of ["/healthz", "/readyz", "/pricer/readyz"]) expect((await server.send(path)).status).toBe(200);
  });

  test("a prefix reaches the docs, and a trusted proxy the log", async () => {
    expect((await server.send("/pricer")).headers.location).toBe("/pricer/explore");
    expect((await server.send("/docs")).text).toContain('"/pricer/docs/static/swagger-ui.css"');
    const { body, headers } = await server.send("/openapi.json", { headers: { "x-forwarded-for": "127.9.9.9" } });
    expect(body.servers).toEqual([{ url: "/pricer" }]);
    expect(headers["keep-alive"]).toBe("timeout=75");
    await vi.waitFor(() => expect(server.lines.at(-1)).toContain('"ip":"127.9.9.9"'), 5000);
  });
});
