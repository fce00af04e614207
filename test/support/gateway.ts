import { spawn } from "node:child_process";
import { once } from "node:events";
import { chmodSync, readFileSync, writeFileSync } from "node:fs";
import { expect, onTestFinished, vi } from "vitest";
import { client, ROOT, startServer } from "./server.js";
import { findProgram, freePort, scratchFolder } from "./tools.js";

export async function startReplica(env = {}) {
  const replica = await startServer({ BASE_PATH: "/pricer", TRUST_PROXY: "true", WORKERS: "1", ...env });
  onTestFinished(() => replica.stop("SIGKILL"));
  return replica;
}

/** Real nginx on deploy/nginx.conf, with its addresses changed, and whatever `edit` changes. */
export async function startGateway(replicas, edit = (text) => text) {
  const folder = scratchFolder();
  chmodSync(folder, 0o755);
  const port = await freePort();
  const site = readFileSync(`${ROOT}deploy/nginx.conf`, "utf8")
    .replace(/server pricer:3000(.*)/, (_, options) =>
      replicas.map(({ url }) => `server ${new URL(url).host}${options}`).join("\n"),
    )
    .replace("listen 8080", `listen 127.0.0.1:${port}`);
  const paths = ["client_body", "proxy", "fastcgi", "uwsgi", "scgi"].map(
    (name) => `${name}_temp_path ${folder}/${name};`,
  );
  writeFileSync(
    `${folder}/nginx.conf`,
    `daemon off; pid ${folder}/pid; events {} http { access_log off; ${paths.join(" ")}\n${edit(site)} }`,
  );
  const nginx = spawn(findProgram("nginx"), ["-e", `${folder}/error.log`, "-c", `${folder}/nginx.conf`], {
    stdio: "inherit",
  });
  const exited = once(nginx, "exit");
  onTestFinished(async () => {
    nginx.kill();
    await exited;
  });
  const gateway = client(`http://127.0.0.1:${port}/pricer`);
  await vi.waitFor(async () => expect((await gateway.send("/readyz")).status).toBe(200), 10_000);
  return gateway;
}
