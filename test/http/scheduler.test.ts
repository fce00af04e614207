import { expect, test } from "vitest";
import { Scheduler } from "../../src/workers/scheduler.js";

/** Two workers, and so three threads, with a task of each kind given. */
function scheduled(...kinds) {
  const scheduler = new Scheduler(2);
  const turns = kinds.map((kind) => scheduler.join(kind));
  return {
    scheduler,
    turns,
    started: () => turns.flatMap(({ startedAt }, k) => (startedAt < Infinity ? k : [])),
    mustGiveWay: () => turns.findIndex(({ ticket }) => ticket === scheduler.mustGiveWay[0]),
  };
}

test("brief tasks start in the order that they came", () => {
  const { scheduler, turns, started } = scheduled(...Array(6).fill("brief"));
  scheduler.leave(turns[1]);
  scheduler.leave(turns[0]);
  expect([started(), scheduler.waiting]).toEqual([[0, 1, 2, 3, 4], 1]);
});

test.each(["long", "bulky"])("%s tasks leave the spare thread free", (kind) => {
  const { scheduler, turns, started } = scheduled(kind, kind, kind, kind, "brief");
  scheduler.leave(turns[4]);
  expect(started()).toEqual([0, 1, 4]);
  scheduler.leave(turns[0]);
  expect(started()).toEqual([0, 1, 2, 4]);
});

test("behind long tasks, bulky ones take turns with brief ones on the spare thread", () => {
  const { scheduler, turns, started } = scheduled("long", "long", "bulky", "bulky", "brief");
  scheduler.leave(turns[2]);
  expect(started()).toEqual([0, 1, 2, 4]);
});

test("the latest task to start gives way, if another waits and it has not given way before", () => {
  expect(scheduled("brief", "brief", "brief").mustGiveWay()).toBe(-1);
  expect(scheduled("brief", "brief", "brief", "brief").mustGiveWay()).toBe(2);
  expect(scheduled("brief", "brief", "long", "brief").mustGiveWay()).toBe(1);
});
