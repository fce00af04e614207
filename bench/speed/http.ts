import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { request } from "undici";
import { figure, quantile, table } from "../output.js";
import { releasedFolder } from "../released.js";
import { hedgeBook } from "./hedge-book.js";
import { type Server, startServer, throughput } from "./load.js";
import { duration } from "./timing.js";
import { W2, W3, W5 } from "./workloads.js";

export const SERVICE = new URL("../../dist/server.js", import.meta.url);
const median = (values: number[]): number => quantile(values, 0.5);

/** Milliseconds until the whole answer has arrived. */
export async function post(
  { url }: Server,
  path: string,
  body: string | Buffer,
  signal?: AbortSignal,
): Promise<number> {
  const start = performance.now();
  const headers = { "content-type": "application/json" };
  const response = await request(url + path, { method: "POST", headers, body, signal });
  if (response.statusCode !== 200) throw new Error(await response.body.text());
  for await (const _ of response.body);
  return performance.now() - start;
}

export async function withServers<T>(starting: Promise<Server>[], work: (servers: Server[]) => Promise<T>): Promise<T> {
  try {
    return await work(await Promise.all(starting));
  } finally {
    await Promise.allSettled(starting.map(async (server) => (await server).stop()));
  }
}

export function quotes(workloads = [W2, W3, W5]): Promise<string> {
  const scripts = [SERVICE, pathToFileURL(`${releasedFolder()}/dist/server.js`), new URL("echo.ts", import.meta.url)];
  return withServers(
    scripts.map((script) => startServer(script)),
    async (servers) => {
      const rows = [];
      for (const { name, request: requestFor } of workloads) {
        const bodies = Array.from({ length: 5000 }, (_, call) => JSON.stringify(requestFor(call)));
        const rounds: number[][] = [];
        for (let round = 0; round < 18; round++) {
          rounds.push([]);
          for (const server of servers) rounds[round].push(await throughput(server, bodies, 400));
        }
        const warm = rounds.slice(3);
        const waits = [];
        for (const body of bodies.slice(0, 300)) waits.push(await post(servers[0], "/v1/price", body));
        const rate = (side: number): string => figure(median(warm.map((round) => round[side])));
        const share = (side: number): string =>
          `${Math.round(100 * median(warm.map((round) => round[0] / round[side])))}%`;
        console.log(`${name} over HTTP: ${share(1)} of the last release's requests a second`);
        rows.push([name, rate(0), rate(2), share(2), duration(median(waits))]);
      }
      return table(["Trade", "Requests a second", "Bare Fastify echo", "Share", "One request alone"], rows);
    },
  );
}

function book(round: number, greeks?: string[], length = 10_000): Buffer {
  const trades = Array.from({ length }, (_, id) => ({ id, option: W3.request(10_000 * round + id).option }));
  return Buffer.from(JSON.stringify({ market: W3.request(round).market, trades, greeks }));
}

/** The longest wait of requests sent one after another while a load runs, and the load's time. */
async function longestWait(
  load: Promise<number>[],
  probe: (call: number) => Promise<number>,
): Promise<[number, number]> {
  let running = true;
  const whole = Promise.all(load).finally(() => {
    running = false;
  });
  let longest = 0;
  for (let call = 0; running; call++) {
    const wait = await probe(call);
    longest = Math.max(longest, wait);
    // The probes are not to be much of a load themselves.
    await sleep(Math.max(2, wait));
  }
  return [longest, Math.max(...(await whole))];
}

/** Of several runs, the one whose wait is the largest share of its load's time. */
async function worstWait(runs: number, run: (round: number) => Promise<[number, number]>): Promise<string> {
  const results = [];
  for (let round = 0; round < runs; round++) results.push(await run(round));
  const [wait, whole] = results.reduce((worst, next) => (next[0] / next[1] > worst[0] / worst[1] ? next : worst));
  return `${duration(wait)}: ${figure((100 * wait) / whole)}% of the load's ${duration(whole)}`;
}

/** Five assets on 252 dates at 150% volatility, to a tolerance that takes the whole integration budget. */
export function hardTrade(): string {
  const names = ["A", "B", "C", "D", "E"];
  const averaging = { dates: { from: 1 / 252, to: 1, count: 252 } };
  const legs = names.map((asset, k) => ({ asset, weight: k % 2 ? -1 : 1, averaging }));
  const assets = Object.fromEntries(names.map((name) => [name, { spot: 100, volatility: 1.5 }]));
  const market = { rate: 0.05, assets, correlation: 0.3 };
  return JSON.stringify({ option: { type: "call", strike: 100, expiry: 1, legs }, market, tolerance: 1e-7 });
}

/** How long small requests wait behind large ones, on two workers. */
export async function waits(server: Server): Promise<string[][]> {
  const batch = (body: Buffer): Promise<number> => post(server, "/v1/price/batch", body);
  const quote = (call: number, method?: object): Promise<number> =>
    post(server, "/v1/price", JSON.stringify({ ...W2.request(call), method }));
  const integrated = (call: number): Promise<number> => quote(call, { name: "integration" });
  const small = (call: number): Promise<number> => batch(book(call, undefined, 100));
  const oneBook = (round: number): Promise<number>[] => [batch(book(round, ["delta"]))];
  const threeBooks = (round: number): Promise<number>[] => [0, 1, 2].map((k) => book(3 * round + k)).map(batch);
  const twoHard = (): Promise<number>[] => [0, 1].map(() => post(server, "/v1/price", hardTrade()));
  await longestWait(oneBook(0), integrated);
  const rows = [];
  for (const [title, runs, load, probe] of [
    ["an inline quote, behind a book with deltas", 5, oneBook, quote],
    ["an integrated quote, behind a book with deltas", 5, oneBook, integrated],
    ["a 100-trade book, behind three books", 3, threeBooks, small],
    ["a 100-trade book, behind two hard trades", 2, twoHard, small],
  ] as const)
    rows.push([`Longest wait of ${title}`, await worstWait(runs, (round) => longestWait(load(round), probe))]);
  const backlog = Array.from({ length: 40 }, () =>
    post(server, "/v1/price", hardTrade(), AbortSignal.timeout(4000)).catch(() => 0),
  );
  const [longest] = await longestWait(backlog, small);
  return [...rows, ["Longest wait of a 100-trade book, behind 40 hard trades", duration(longest)]];
}

/** The same requests on one worker and on two. The first two rounds warm the threads. */
async function speedUp(
  [one, two]: Server[],
  path: string,
  count: number,
  bodyOf: (round: number) => Buffer,
): Promise<string> {
  const rounds = [];
  for (let round = 0; round < count; round++) {
    const body = bodyOf(round);
    rounds.push([await post(one, path, body), await post(two, path, body)]);
  }
  const warm = rounds.slice(2);
  const [slow, fast] = [0, 1].map((side) => duration(median(warm.map((round) => round[side]))));
  return `${slow} on one worker, ${fast} on two: ${figure(median(warm.map(([a, b]) => a / b)), 3)}×`;
}

/** Two workers have the default deadline. One has no need to meet it. */
function onOneAndTwo<T>(work: (servers: Server[]) => Promise<T>): Promise<T> {
  return withServers(
    ["1", "2"].map((WORKERS) => startServer(SERVICE, { WORKERS, ...(WORKERS === "1" && { DEADLINE_MS: "300000" }) })),
    work,
  );
}

function nightlyRisk(servers: Server[]): Promise<string> {
  return speedUp(servers, "/v1/deals", 3, (round) => Buffer.from(JSON.stringify(hedgeBook(round + 1))));
}

export function books(): Promise<string> {
  return onOneAndTwo(async (servers) => {
    const batch = (greeks?: string[]): Promise<string> =>
      speedUp(servers, "/v1/price/batch", 11, (round) => book(round, greeks));
    return table(
      ["Request", "Result"],
      [
        ["B1 under its 250 scenarios", await nightlyRisk(servers)],
        ["10,000 trades of W3", await batch()],
        ["The same, with deltas", await batch(["delta"])],
        ...(await waits(servers[1])),
      ],
    );
  });
}
