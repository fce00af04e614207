// Memory, each figure from a process of its own, which is this file run with a kind of work and its size.
import { execFileSync } from "node:child_process";
import { fileURLToPath } from "node:url";
import { price, priceDeals } from "../../dist/index.js";
import { scratchHighWater } from "../../dist/math/vector.js";
import { quantile } from "../output.js";
import { hedgeBook } from "./hedge-book.js";
import { w5With } from "./workloads.js";

const SCRIPT = fileURLToPath(import.meta.url);

const WORK = {
  /** The scratch space of one price of W5, and all that the call allocates. */
  dates(count: number): number {
    const { request } = w5With(count);
    const held = (): number => process.memoryUsage().heapUsed + process.memoryUsage().arrayBuffers;
    for (let call = 0; call < 500; call++) price(request(call));
    const allocations = Array.from({ length: 21 }, (_, call) => {
      // Collected now, nothing is collected during the call.
      gc?.();
      const before = held();
      price(request(call));
      return held() - before;
    });
    return scratchHighWater() + quantile(allocations, 0.5);
  },
  /** What the first deals of B1, under 25 scenarios, add to the process at its peak. */
  deals(count: number): number {
    const { deals, market, scenarios } = hedgeBook(1);
    const before = process.memoryUsage.rss();
    priceDeals({ deals: deals.slice(0, count), market, scenarios: scenarios.slice(0, 25) });
    return 1024 * process.resourceUsage().maxRSS - before;
  },
};

export function bytesFor(work: keyof typeof WORK, count: number): number {
  const flags = ["--expose-gc", "--no-concurrent-array-buffer-sweeping", "--min-semi-space-size=16", "--import", "tsx"];
  return Number(execFileSync(process.execPath, [...flags, SCRIPT, work, String(count)]));
}

if (process.argv[1] === SCRIPT) console.log(WORK[process.argv[2] as keyof typeof WORK](Number(process.argv[3])));
