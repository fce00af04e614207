// Servers in processes of their own, and load on them over loopback.
import { spawn } from "node:child_process";
import { once } from "node:events";
import { closeSync, mkdtempSync, openSync, readFileSync, rmSync } from "node:fs";
import { connect } from "node:net";
import { tmpdir } from "node:os";
import { setTimeout as sleep } from "node:timers/promises";
import { fileURLToPath } from "node:url";

export interface Server {
  url: string;
  stop(): Promise<void>;
}

/** Its log goes to a file, so that logging is paid for and no reader competes for a core. */
export async function startServer(script: URL, env: Record<string, string> = {}): Promise<Server> {
  const folder = mkdtempSync(`${tmpdir()}/pricer-bench-`);
  const log = openSync(`${folder}/log`, "w");
  const loader = script.href.endsWith(".ts") ? ["--import", "tsx"] : [];
  const child = spawn(process.execPath, [...loader, fileURLToPath(script)], {
    env: { PORT: "0", ...env },
    stdio: ["ignore", log, "inherit"],
  });
  const exited = once(child, "exit");
  const stop = async (): Promise<void> => {
    child.kill();
    await exited;
    closeSync(log);
    rmSync(folder, { recursive: true });
  };
  for (let waited = 0; waited < 20_000; waited += 50) {
    const url = /"address":"([^"]+)"/.exec(readFileSync(`${folder}/log`, "utf8"))?.[1];
    if (url) return { url, stop };
    await sleep(50);
  }
  await stop();
  throw new Error(`${script} did not start`);
}

const CONNECTIONS = 32;

/**
 * Requests a second, cycling through `bodies`. It writes ready-made bytes to sockets, because a general client costs more
 * than an echo does, and on two cores would be what gets measured.
 */
export async function throughput({ url }: Server, bodies: string[], milliseconds: number): Promise<number> {
  const head = "POST /v1/price HTTP/1.1\r\nhost: localhost\r\ncontent-type: application/json\r\ncontent-length:";
  const requests = bodies.map((body) => Buffer.from(`${head} ${body.length}\r\n\r\n${body}`));
  const start = performance.now();
  let answered = 0;
  const caller = (): Promise<void> =>
    new Promise((resolve, reject) => {
      const socket = connect(Number(new URL(url).port), "127.0.0.1")
        .on("error", reject)
        .on("close", resolve);
      socket.write(requests[0]);
      // An answer is far smaller than a loopback packet, so it arrives whole. Anything else fails the run.
      socket.on("data", (answer) => {
        if (answer.toString("latin1", 0, 12) !== "HTTP/1.1 200")
          socket.destroy(new Error(`Unexpected answer: ${answer}`));
        else if (performance.now() - start > milliseconds) socket.end();
        else socket.write(requests[++answered % requests.length]);
      });
    });
  await Promise.all(Array.from({ length: CONNECTIONS }, caller));
  return answered / (milliseconds / 1000);
}
