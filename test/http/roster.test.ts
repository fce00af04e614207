import fc from "fast-check";
import { expect, test } from "vitest";
import { Roster } from "../../src/http/roster.js";

test("a roster holds what a Set would", () => {
  const property = fc.property(fc.array(fc.tuple(fc.boolean(), fc.nat(4)), { maxLength: 40, size: "max" }), (steps) => {
    const items = [0, 1, 2, 3, 4].map((name) => ({ name, place: -1 }));
    const [roster, set] = [new Roster(), new Set()];
    for (const [joins, k] of steps) {
      if (joins && !set.has(items[k])) for (const group of [roster, set]) group.add(items[k]);
      else expect(roster.delete(items[k])).toBe(set.delete(items[k]));
      expect([roster.size, new Set(roster.all())]).toEqual([set.size, set]);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
});
