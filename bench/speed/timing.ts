import { quantile } from "../output.js";

const TURN_MS = 20;
const LONGEST_TURN_MS = 4000;

/**
 * The median milliseconds a call of each job takes. The jobs run in turns, so that a shared machine's slow spells fall on
 * all alike. Every call gets a new number, with which it changes an input.
 */
export function timeTogether<Name extends string>(
  jobs: Record<Name, (call: number) => unknown>,
  rounds: number,
): Record<Name, number> {
  const entries = Object.entries<(call: number) => unknown>(jobs).map(([name, job]) => ({
    name,
    job,
    times: [] as number[],
  }));
  // A quick job runs for as long as the slowest, so that each has the same time to be compiled, and collects its own garbage.
  let turn = TURN_MS;
  const warmUp = Math.ceil(rounds / 4);
  let call = 0;
  for (let round = -warmUp; round < rounds; round++)
    for (const { job, times } of entries) {
      const start = performance.now();
      const first = call;
      do job(++call);
      while (performance.now() - start < turn);
      turn = Math.max(turn, Math.min((performance.now() - start) / (call - first), LONGEST_TURN_MS));
      if (round >= 0) times.push((performance.now() - start) / (call - first));
    }
  return Object.fromEntries(entries.map(({ name, times }) => [name, quantile(times, 0.5)])) as Record<Name, number>;
}

export function duration(milliseconds: number): string {
  const [value, unit] =
    milliseconds < 1
      ? [milliseconds * 1000, "µs"]
      : milliseconds < 1000
        ? [milliseconds, "ms"]
        : [milliseconds / 1000, "s"];
  return `${Number(value.toPrecision(value < 100 ? 2 : 3))} ${unit}`;
}
