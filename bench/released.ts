// The release that speed is compared with, built from git history so that both run in one benchmark.
import { execFileSync } from "node:child_process";
import { existsSync, mkdirSync } from "node:fs";
import { fileURLToPath, pathToFileURL } from "node:url";

export const RELEASE = "39147fa";

const ROOT = fileURLToPath(new URL("..", import.meta.url));

/** The folder of the release's build. It has its own packages, from its own lock file. */
export function releasedFolder(): string {
  const folder = `${ROOT}node_modules/.cache/release-${RELEASE}`;
  if (!existsSync(`${folder}/dist/server.js`)) {
    mkdirSync(folder, { recursive: true });
    const input = execFileSync("git", ["archive", RELEASE], { cwd: ROOT, maxBuffer: 2 ** 26 });
    execFileSync("tar", ["-x"], { cwd: folder, input });
    execFileSync("npm", ["ci", "--ignore-scripts"], { cwd: folder });
    execFileSync("npm", ["run", "build"], { cwd: folder });
  }
  return folder;
}

export function releasedLibrary(): Promise<typeof import("../dist/index.js")> {
  return import(pathToFileURL(`${releasedFolder()}/dist/index.js`).href);
}
