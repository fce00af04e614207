// The figures of docs/operations.md: npx tsx bench/speed/operations.ts [PART...] [--write], after a build. It needs Linux's
// taskset and two idle cores. SCALE=0.02 tries it out on small books.
import { spawn } from "node:child_process";
import { createHash } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { text } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";
import { figure, machine, publish, quantile, table } from "../output.js";
import { hedgeBook } from "./hedge-book.js";
import { hardTrade, post, SERVICE, withServers } from "./http.js";
import { type Server, startServer } from "./load.js";
import { duration } from "./timing.js";

const SEED = 2027;
const ROUNDS = 3;
const scaled = (count: number): number => Math.ceil(count * Number(process.env.SCALE ?? 1));
const median = (values: number[]): number => quantile(values, 0.5);
const DEALS = scaled(20_000);

const folder = mkdtempSync(`${tmpdir()}/pricer-bench-`);
process.on("exit", () => rmSync(folder, { recursive: true }));

function bookFile(scenarios: number): string {
  const path = `${folder}/${scenarios}.json`;
  writeFileSync(path, JSON.stringify(hedgeBook(SEED, DEALS, scenarios)));
  return path;
}

/** The whole command, from its start to its exit, on the CPUs given. */
async function command(cpus: string, args: string[], env = {}): Promise<{ milliseconds: number; digest: string }> {
  const start = performance.now();
  const child = spawn("taskset", ["-c", cpus, process.execPath, fileURLToPath(SERVICE), "price", "--json", ...args], {
    env: { PATH: process.env.PATH, ...env },
    stdio: ["ignore", "pipe", "pipe"],
  });
  const hash = createHash("sha256");
  child.stdout.on("data", (chunk) => hash.update(chunk));
  const [notes, [status]] = await Promise.all([text(child.stderr), once(child, "close")]);
  if (status !== 0) throw new Error(`The command ended with ${status}: ${notes.slice(0, 1000)}`);
  return { milliseconds: performance.now() - start, digest: hash.digest("hex") };
}

async function onOneAndTwo(scenarios: number, count: number): Promise<string[]> {
  const file = bookFile(scenarios);
  const rounds: number[][] = [];
  for (let round = 0; round < count; round++) {
    const [one, two] = [await command("0", [file]), await command("0,1", [file])];
    if (one.digest !== two.digest) throw new Error("One core and two gave different answers");
    rounds.push([one.milliseconds, two.milliseconds]);
  }
  const [one, two] = [0, 1].map((side) => duration(median(rounds.map((round) => round[side]))));
  return [`${figure(scenarios)} scenarios`, one, two, `${figure(median(rounds.map(([a, b]) => a / b)), 3)}×`];
}

async function cores(): Promise<string> {
  const rows = [await onOneAndTwo(scaled(500), ROUNDS), await onOneAndTwo(scaled(5000), 1)];
  return table([`${figure(DEALS)} deals, under`, "One core", "Two", "Speed-up"], rows);
}

function onReplica<T>(env: Record<string, string>, work: (server: Server) => Promise<T>): Promise<T> {
  return withServers([startServer(SERVICE, { WORKERS: "2", ...env })], ([server]) => work(server));
}

async function cluster(): Promise<string> {
  const scenarios = scaled(5000);
  const night = bookFile(scenarios);
  const local = await command("0,1", [night]);
  return onReplica({ MAX_TRADES: String(DEALS) }, async ({ url }) => {
    const send = (file: string): ReturnType<typeof command> =>
      command("0,1", [file, "--server", url], { PRICER_REQUESTS: "1" });
    const read = async (name: string): Promise<number> => {
      const metrics = await (await fetch(`${url}/metrics`)).text();
      return Number(new RegExp(`^${name} (.*)`, "m").exec(metrics)?.[1]);
    };
    let memory = 0;
    const sampler = setInterval(async () => {
      memory = Math.max(memory, await read("process_resident_memory_bytes").catch(() => 0));
    }, 500);
    const whole = await send(night).finally(() => clearInterval(sampler));
    const requests = await read('pricer_request_duration_seconds_count{route="/v1/deals",status="200"}');
    if (whole.digest !== local.digest) throw new Error("The service's answer is not the local one");
    const values = (await send(bookFile(0))).milliseconds;
    const shared = whole.milliseconds - values;
    // No replica's share can take less than one request, which values the book again.
    const over = (replicas: number): string => duration(values + Math.max(shared / replicas, values));
    return table(
      [`${figure(DEALS)} deals under ${figure(scenarios)} scenarios`, "Time"],
      [
        ["The command alone, on two cores", duration(local.milliseconds)],
        [
          `One replica of two cores: ${requests} requests, ${figure(memory / 2 ** 20)} MB at most`,
          duration(whole.milliseconds),
        ],
        ["Of that, the values, which one replica finds first", duration(values)],
        ...[2, 4, 8].map((replicas) => [`${replicas} replicas, worked out from those two`, over(replicas)]),
      ],
    );
  });
}

/** A book's time on a new service, behind requests that are abandoned once it has been answered. */
function timeBehind(book: object, path: string, load: string[]): Promise<number> {
  return onReplica({}, async (server) => {
    await sleep(1000);
    const callers = load.map((body) => {
      const caller = new AbortController();
      post(server, path, body, caller.signal).catch(() => undefined);
      return caller;
    });
    await sleep(1000);
    return post(server, "/v1/deals", JSON.stringify(book)).finally(() => {
      for (const caller of callers) caller.abort();
    });
  });
}

async function waits(): Promise<string> {
  const large = [1, 2, 3].map((seed) => JSON.stringify(hedgeBook(seed, 4000, 1000)));
  const rows = [];
  for (const [title, book, path, load] of [
    [
      "60 deals under 5 scenarios, behind 20 hard trades",
      hedgeBook(SEED, 60, 5),
      "/v1/price",
      Array(20).fill(hardTrade()),
    ],
    ["2,500 deals (600 kB), behind three of 4,000 under 1,000 scenarios", hedgeBook(SEED, 2500, 0), "/v1/deals", large],
  ] as const) {
    const rounds: number[][] = [];
    for (let round = 0; round < scaled(ROUNDS); round++)
      rounds.push([await timeBehind(book, path, []), await timeBehind(book, path, load)]);
    rows.push([title, ...[0, 1].map((side) => duration(median(rounds.map((round) => round[side]))))]);
  }
  return table(["On two cold workers", "Alone", "Behind them"], rows);
}

const PARTS: Record<string, () => Promise<string>> = { cores, cluster, waits };

const named = process.argv.slice(2).filter((word) => word !== "--write");
for (const name of named.length > 0 ? named : Object.keys(PARTS)) {
  if (!Object.hasOwn(PARTS, name)) throw new Error(`${name} is not a part: use ${Object.keys(PARTS).join(", ")}`);
  publish("operations.md", { [name]: await PARTS[name](), machine: `Measured on ${machine()}.` }, {});
}
