// A job run part by part, with a line that shows how far it is.
import type { DealsResponse } from "../schema/deal-responses.js";
import type { DealsJob, DealsPart } from "../service/deals.js";

/** Work that ends sooner shows nothing, and the line is redrawn no more often. */
const PAUSE_MS = 200;
const BAR_WIDTH = 20;
const CLEAR_LINE = "\r\x1b[K";

/** Deals and scenarios are counted apart, as their parts differ in size. */
function describe({ parts, size }: DealsJob, done: number, deals: number): string {
  const [count, all, what] =
    deals < size.trades
      ? [deals, size.trades, "deals"]
      : [done - (parts - size.scenarios), size.scenarios, "scenarios"];
  return `[${"#".repeat(Math.floor((BAR_WIDTH * count) / all)).padEnd(BAR_WIDTH)}] ${count} of ${all} ${what}`;
}

export function runWithProgress(
  job: DealsJob,
  screen: { isTTY?: boolean; write(text: string): unknown },
): DealsResponse {
  const parts: DealsPart[] = [];
  let deals = 0;
  const start = performance.now();
  let drawnAt = start;
  try {
    while (parts.length < job.parts) {
      if (screen.isTTY && performance.now() > drawnAt + PAUSE_MS) {
        screen.write(CLEAR_LINE + describe(job, parts.length, deals));
        drawnAt = performance.now();
      }
      const part = job.run(parts.length);
      parts.push(part);
      if ("results" in part) deals += part.results.length;
    }
    return job.finish(parts);
  } finally {
    if (drawnAt > start) screen.write(CLEAR_LINE);
  }
}
