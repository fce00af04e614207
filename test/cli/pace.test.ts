import { expect, test } from "vitest";
import { Pace } from "../../src/cli/pace.js";

/** The seconds that 5,000 scenarios take, in rounds of pieces that share the replicas evenly. Gives Infinity if it gives up. */
function seconds({ replicas, atOnce, values, scenario, most = Infinity }) {
  const pace = new Pace(5000, atOnce, 1000 * values);
  let total = 0;
  for (let left = 5000; left > 0; ) {
    const { size, atOnce } = pace;
    const time = Math.ceil(atOnce / replicas) * (values + size * scenario);
    if (size > most) {
      if (!pace.refused(size)) return Infinity;
    } else if (time > 30) {
      total += 30;
      if (!pace.timedOut(size, 30_000, atOnce)) return Infinity;
    } else {
      total += time;
      left -= size * atOnce;
      pace.answered(size, 1000 * time);
    }
  }
  return total;
}

test.each([
  ["a replica for each piece", { replicas: 4, atOnce: 4, values: 1, scenario: 0.02 }],
  ["four pieces on one replica", { replicas: 1, atOnce: 4, values: 1, scenario: 0.02 }],
  ["values too slow for four pieces on one replica", { replicas: 1, atOnce: 4, values: 9, scenario: 0.1 }],
  ["scenarios too slow for the first pieces", { replicas: 8, atOnce: 8, values: 1, scenario: 2 }],
  ["a limit of 100 scenarios", { replicas: 2, atOnce: 2, values: 0.2, scenario: 0.02, most: 100 }],
])("with %s, the work takes under four times its scenarios' share of a replica", (_, service) => {
  expect(seconds(service)).toBeLessThan((4 * 5000 * service.scenario) / service.replicas);
});

test("it gives up only on one scenario that is sent alone", () => {
  expect(seconds({ replicas: 1, atOnce: 4, values: 1, scenario: 20 })).toBeLessThan(Infinity);
  expect(seconds({ replicas: 1, atOnce: 4, values: 1, scenario: 30 })).toBe(Infinity);
  expect(seconds({ replicas: 1, atOnce: 4, values: 1, scenario: 1, most: 0 })).toBe(Infinity);
});
