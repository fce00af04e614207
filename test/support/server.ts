import { spawn } from "node:child_process";
import { once } from "node:events";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { request } from "undici";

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
  return {
    ...client(url),
    lines,
    pid: child.pid,
    exited: exited.then(([status]) => status),
    async stop(signal = "SIGTERM") {
      child.kill(signal);
      return (await exited)[0];
    },
  };
}

export function client(url) {
  async function send(path, options = {}) {
    const { statusCode, headers, body } = await request(`${url}${path}`, options);
    const text = await body.text();
    return {
      status: statusCode,
      headers,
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
