// Times beside the last release's. The manual gets our own times; the comparison stays in the benchmark's output.
import * as ours from "../../dist/index.js";
import { figure, table } from "../output.js";
import { RELEASE, releasedLibrary } from "../released.js";
import { duration, timeTogether } from "./timing.js";
import { BASKET, H1, W1, W2, W3, W4, W5, W6, W7, W8, W9 } from "./workloads.js";

/** Milliseconds, from turns in one process. */
export interface Comparison {
  name: string;
  now: number;
  before: number;
}

export function ownTimes(heading: string, rows: Comparison[]): string {
  return table(
    [heading, "Time"],
    rows.map(({ name, now }) => [name, duration(now)]),
  );
}

export function besideRelease(rows: Comparison[]): string {
  return table(
    ["", "Now", `Release ${RELEASE}`, "Speed-up"],
    rows.map(({ name, now, before }) => [name, duration(now), duration(before), `${figure(before / now, 3)}×`]),
  );
}

/** Whole calls of price(). */
export async function singleTrades(rounds = 40): Promise<Comparison[]> {
  const released = await releasedLibrary();
  return [W1, W2, W3, W4, W5, BASKET, W6, W7, W8, W9, H1].map(({ name, request }) => {
    const jobs = {
      now: (call: number) => ours.price(request(call)),
      before: (call: number) => released.price(request(call)),
    };
    // Small trades take thousands of calls to be compiled in full.
    timeTogether(jobs, 40);
    return { name, ...timeTogether(jobs, rounds) };
  });
}
