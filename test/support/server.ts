import { spawn } from "node:child_process";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { connect } from "node:net";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { request } from "undici";
import { onTestFinished, vi } from "vitest";
import { european } from "./requests.js";

export const ROOT = fileURLToPath(new URL("../..", import.meta.url));

/** Starts the built service on a free loopback port. */
export async function startServer(env = {}, command = [process.execPath, `${ROOT}dist/server.js`], cwd = ROOT) {
  const child = spawn(command[0], command.slice(1), {
    cwd,
    env: { PATH: process.env.PATH, PORT: "0", WORKERS: "2", ...env },
    stdio: ["ignore", "pipe", "inherit"],
  });
  const exited = once(child, "exit");
  const lines = [];
  const url = await new Promise((resolve, reject) => {
    exited.then(() => reject(new Error("The service did not start")));
    createInterface({ input: child.stdout }).on("line", (line) => {
      lines.push(line);
      if (line.includes('"listening"')) resolve(JSON.parse(line).address);
    });
  });
  const caller = client(url);
  return {
    ...caller,
    lines,
    pid: child.pid,
    holding: (count) => vi.waitUntil(async () => (await caller.metric("pricer_pool_requests")) === count, 30_000),
    /** The first log line that has `text`, once there is one. */
    logged: async (text) => JSON.parse(await vi.waitUntil(() => lines.find((line) => line.includes(text)), 30_000)),
    async stop(signal = "SIGTERM") {
      child.kill(signal);
      return (await exited)[0];
    },
  };
}

/** A service for one test. */
export async function serve(env) {
  const server = await startServer(env);
  onTestFinished(() => server.stop("SIGKILL"));
  return server;
}

/** The most memory that a service has had. */
export function peakMb({ pid }) {
  return Math.round(/VmHWM:\s+(\d+)/.exec(readFileSync(`/proc/${pid}/status`, "utf8"))[1] / 1024);
}

export function client(url) {
  async function send(path, options = {}) {
    const { statusCode, headers, body } = await request(`${url}${path}`, options);
    const bytes = Buffer.from(await body.arrayBuffer());
    const text = new TextDecoder().decode(bytes);
    return {
      status: statusCode,
      headers,
      bytes,
      text,
      body: /json/.test(headers["content-type"] ?? "") ? JSON.parse(text) : undefined,
    };
  }
  function post(path, body, { headers = {}, signal = undefined } = {}) {
    const raw = typeof body === "string" || Buffer.isBuffer(body) ? body : JSON.stringify(body);
    return send(path, {
      method: "POST",
      body: raw,
      signal,
      headers: { "content-type": "application/json", ...headers },
    });
  }
  async function metric(name) {
    const line = (await send("/metrics")).text.split("\n").find((text) => text.startsWith(`${name} `));
    return Number(line?.slice(name.length));
  }
  return { url, send, post, metric };
}

/** The start of a POST, for `openSocket`. */
export function head(path, length, more = {}) {
  const headers = { host: "pricer", "content-type": "application/json", "content-length": length, ...more };
  const lines = Object.entries(headers).map(([name, value]) => `${name}: ${value}\r\n`);
  return `POST ${path} HTTP/1.1\r\n${lines.join("")}\r\n`;
}

/** A connection that reads only when it is told to, for what an HTTP client will not do. It ends with the test. */
export async function openSocket({ url }) {
  const socket = connect(Number(new URL(url).port), "127.0.0.1").setEncoding("latin1");
  onTestFinished(() => socket.destroy());
  await once(socket, "connect");
  // A failure shows in the next write or read.
  socket.on("error", () => undefined);
  const chunks = socket[Symbol.asyncIterator]();
  let unread = "";
  async function readUntil(isEnough) {
    while (!isEnough()) {
      const { value, done } = await chunks.next();
      if (done) throw new Error("The connection was closed");
      unread += value;
    }
  }
  async function readHead() {
    await readUntil(() => unread.includes("\r\n\r\n"));
    const end = unread.indexOf("\r\n\r\n");
    const [first, ...lines] = unread.slice(0, end).toLowerCase().split("\r\n");
    unread = unread.slice(end + 4);
    return { status: Number(first.split(" ")[1]), headers: Object.fromEntries(lines.map((line) => line.split(": "))) };
  }
  return {
    write: (data) => socket.write(data),
    writeAll: (data) =>
      new Promise((resolve, reject) => socket.write(data, (error) => (error ? reject(error) : resolve(undefined)))),
    destroy: () => socket.destroy(),
    async answer() {
      const { status, headers } = await readHead();
      const length = Number(headers["content-length"] ?? 0);
      await readUntil(() => unread.length >= length);
      const text = unread.slice(0, length);
      unread = unread.slice(length);
      return { status, headers, body: text && JSON.parse(text) };
    },
    /** Sends a request, and reads no more of its answer than the status. */
    async stallOn(text) {
      socket.write(text);
      return (await readHead()).status;
    },
  };
}

/** A small request that is quick to price, and whose answer has a little over `megabytes`. */
export function wordyBook(megabytes) {
  const { option, market } = european([[1, 100, 0.3]], 100);
  const asset = "A".repeat(100);
  const legs = [{ asset, weight: 1, averaging: { dates: { from: 0.5, to: 1, count: 1000 } } }];
  const trades = Array.from({ length: 5.2 * megabytes }, (_, id) => ({ id, option: { ...option, legs } }));
  return { market: { ...market, assets: { [asset]: market.assets.A } }, trades, explain: true };
}
