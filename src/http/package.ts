import { readFileSync } from "node:fs";

/** A file that ships with the package, by its path from the package's root. */
export function packaged(path: string): URL {
  return new URL(`../../${path}`, import.meta.url);
}

export function readPackaged<T>(path: string): T {
  return JSON.parse(readFileSync(packaged(path), "utf8"));
}

export const VERSION: string = readPackaged<{ version: string }>("package.json").version;
