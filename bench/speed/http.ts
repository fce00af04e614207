import { setTimeout as sleep } from "node:timers/promises";
import { request } from "undici";
import { figure, quantile, table } from "../output.js";
import { type Server, startServer, throughput } from "./load.js";
import { duration } from "./timing.js";
import { W2, W3, W5 } from "./workloads.js";

const SERVICE = new URL("../../dist/server.js", import.meta.url);
const median = (values: number[]): number => quantile(values, 0.5);

/** Milliseconds until the whole answer has arrived. */
async function post({ url }: Server, path: string, body: string | Buffer): Promise<number> {
  const start = performance.now();
  const response = await request(url + path, { method: "POST", headers: { "content-type": "application/json" }, body });
  if (response.statusCode !== 200) throw new Error(await response.body.text());
  for await (const _ of response.body);
  return performance.now() - start;
}

async function withServers<T>(starting: Promise<Server>[], work: (servers: Server[]) => Promise<T>): Promise<T> {
  const servers = await Promise.all(starting);
  return work(servers).finally(() => Promise.all(servers.map((server) => server.stop())));
}

export function quotes(): Promise<string> {
  return withServers(
    [startServer(SERVICE), startServer(new URL("echo.ts", import.meta.url))],
    async ([service, echo]) => {
      const rows = [];
      for (const { name, request: requestFor } of [W2, W3, W5]) {
        const bodies = Array.from({ length: 5000 }, (_, call) => JSON.stringify(requestFor(call)));
        const rounds = [];
        for (let round = 0; round < 18; round++)
          rounds.push([await throughput(service, bodies, 400), await throughput(echo, bodies, 400)]);
        const warm = rounds.slice(3);
        const waits = [];
        for (const body of bodies.slice(0, 300)) waits.push(await post(service, "/v1/price", body));
        const rates = [0, 1].map((side) => figure(median(warm.map((round) => round[side]))));
        rows.push([
          name,
          ...rates,
          `${figure(100 * median(warm.map(([ours, bare]) => ours / bare)))}%`,
          duration(median(waits)),
        ]);
      }
      return table(["Trade", "Requests a second", "Bare Fastify echo", "Share", "One request alone"], rows);
    },
  );
}

function book(round: number, greeks?: string[]): Buffer {
  const trades = Array.from({ length: 10_000 }, (_, id) => ({ id, option: W3.request(10_000 * round + id).option }));
  return Buffer.from(JSON.stringify({ market: W3.request(round).market, trades, greeks }));
}

/** The longest wait of single quotes sent one after another while a book runs, and the book's time. */
async function longestWait(server: Server, body: Buffer, method: object | undefined): Promise<[number, number]> {
  let running = true;
  const whole = post(server, "/v1/price/batch", body).finally(() => {
    running = false;
  });
  let longest = 0;
  for (let call = 0; running; call++) {
    longest = Math.max(longest, await post(server, "/v1/price", JSON.stringify({ ...W2.request(call), method })));
    await sleep(2);
  }
  return [longest, await whole];
}

export function books(): Promise<string> {
  return withServers(
    ["1", "2"].map((WORKERS) => startServer(SERVICE, { WORKERS })),
    async ([one, two]) => {
      const rows = [];
      for (const greeks of [undefined, ["delta"]]) {
        const rounds = [];
        for (let round = 0; round < 11; round++) {
          const body = book(round, greeks);
          rounds.push([await post(one, "/v1/price/batch", body), await post(two, "/v1/price/batch", body)]);
        }
        const warm = rounds.slice(2);
        const [slow, fast] = [0, 1].map((side) => duration(median(warm.map((round) => round[side]))));
        rows.push([
          greeks ? "With deltas" : "Prices only",
          `${slow} on one worker, ${fast} on two: ${figure(median(warm.map(([a, b]) => a / b)), 3)}×`,
        ]);
      }
      for (const [kind, method] of [
        ["inline", undefined],
        ["integrated", { name: "integration" }],
      ] as const) {
        const runs = [];
        for (let round = 0; round < 6; round++) runs.push(await longestWait(two, book(round, ["delta"]), method));
        const [wait, whole] = runs
          .slice(1)
          .reduce((worst, run) => (run[0] / run[1] > worst[0] / worst[1] ? run : worst));
        rows.push([
          `Longest wait of an ${kind} quote, in five books with deltas`,
          `${duration(wait)}: ${figure((100 * wait) / whole)}% of that book's time`,
        ]);
      }
      return table(["10,000 trades of W3", "Result"], rows);
    },
  );
}
