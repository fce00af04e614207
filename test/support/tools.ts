import { execFileSync } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdtempSync, rmSync } from "node:fs";
import { createServer } from "node:net";
import { tmpdir } from "node:os";
import { onTestFinished } from "vitest";

export function findProgram(name) {
  const found = [...process.env.PATH.split(":"), "/usr/sbin"].map((folder) => `${folder}/${name}`).find(existsSync);
  if (!found) throw new Error(`The system tests need ${name}: install it, as .ci/run does`);
  return found;
}

/** An empty folder that goes when the test ends. */
export function scratchFolder() {
  const folder = mkdtempSync(`${tmpdir()}/pricer-`);
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  return folder;
}

/** Runs a command as from a fresh shell, without what npm and vitest add for this project. */
export function run(cwd, command, ...args) {
  const env = Object.fromEntries(
    Object.entries(process.env).filter(
      ([name]) => !/^(npm_(package|lifecycle|config_local_prefix)|NODE_ENV)/.test(name),
    ),
  );
  env.PATH = env.PATH.split(":")
    .filter((folder) => !folder.includes("node_modules"))
    .join(":");
  try {
    return execFileSync(command, args, { cwd, env, encoding: "utf8", stdio: ["ignore", "pipe", "pipe"] });
  } catch (error) {
    throw new Error(`${error.message}\n${error.stdout}`);
  }
}

export async function freePort() {
  const server = createServer().listen(0, "127.0.0.1");
  await once(server, "listening");
  const { port } = server.address();
  await once(server.close(), "close");
  return port;
}
