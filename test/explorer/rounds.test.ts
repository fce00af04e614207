import { afterEach, beforeEach, expect, test, vi } from "vitest";
import { inRounds, PATIENCE_MS } from "../../explorer/rounds.js";

beforeEach(() => vi.useFakeTimers());
afterEach(() => vi.useRealTimers());

function started() {
  const rounds = [];
  const change = inRounds((round) => new Promise((finish) => rounds.push({ ...round, finish })));
  change();
  return { rounds, change };
}

test("changes during a round make it out of date, and share the next one", async () => {
  const { rounds, change } = started();
  expect(rounds[0].isCurrent()).toBe(true);
  change();
  change();
  expect([rounds.length, rounds[0].isCurrent(), rounds[0].signal.aborted]).toEqual([1, false, false]);
  rounds[0].finish();
  await vi.advanceTimersByTimeAsync(0);
  expect([rounds.length, rounds[0].signal.aborted, rounds[1].isCurrent()]).toEqual([2, true, true]);
});

test("a slow round runs on while it is current, and is dropped for a change", async () => {
  const { rounds, change } = started();
  await vi.advanceTimersByTimeAsync(10 * PATIENCE_MS);
  expect([rounds.length, rounds[0].signal.aborted]).toEqual([1, false]);
  change();
  change();
  await vi.advanceTimersByTimeAsync(PATIENCE_MS);
  expect(rounds.map(({ signal }) => signal.aborted)).toEqual([true, true, false]);
});
