import { readFileSync } from "node:fs";

/** Reads a JSON file that ships with the package, by its path from the package's root. */
export function readPackaged<T>(path: string): T {
  return JSON.parse(readFileSync(new URL(`../../${path}`, import.meta.url), "utf8"));
}

export const VERSION: string = readPackaged<{ version: string }>("package.json").version;
