import { execFileSync, spawnSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { flatten } from "./baseline.js";
import { W1, W2, W3 } from "./workloads.js";

export interface PeerRow {
  name: string;
  engine: string;
  price: number;
  milliseconds: number;
}

/** No version and no rows if no Python has QuantLib. Debian's package is quantlib-python. */
export function timeQuantLib(): { version?: string; rows: PeerRow[] } {
  for (const python of ["/usr/bin/python3", "python3"]) {
    const probe = spawnSync(python, ["-c", "import QuantLib; print(QuantLib.__version__)"], { encoding: "utf8" });
    if (probe.status !== 0) continue;
    const trades = Object.fromEntries([W1, W2, W3].map(({ name, request }) => [name, flatten(request(0))]));
    const input = JSON.stringify(trades, (_, value) => (value instanceof Float64Array ? [...value] : value));
    const output = execFileSync(python, [fileURLToPath(new URL("quantlib.py", import.meta.url))], {
      input,
      encoding: "utf8",
    });
    return {
      version: probe.stdout.trim(),
      rows: output
        .trim()
        .split("\n")
        .map((line) => JSON.parse(line)),
    };
  }
  return { rows: [] };
}
