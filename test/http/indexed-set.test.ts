import fc from "fast-check";
import { expect, test } from "vitest";
import { IndexedSet } from "../../src/http/indexed-set.js";

test("an indexed set holds what a Set would", () => {
  const property = fc.property(fc.array(fc.tuple(fc.boolean(), fc.nat(4)), { maxLength: 40, size: "max" }), (steps) => {
    const items = [0, 1, 2, 3, 4].map((name) => ({ name, index: -1 }));
    const [indexed, set] = [new IndexedSet(), new Set()];
    for (const [joins, k] of steps) {
      if (joins && !set.has(items[k])) for (const group of [indexed, set]) group.add(items[k]);
      else expect(indexed.delete(items[k])).toBe(set.delete(items[k]));
      expect([indexed.size, new Set(indexed.all())]).toEqual([set.size, set]);
    }
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
});
