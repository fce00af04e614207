// Run with --expose-gc. Draws texts of dense entries, and prints the worst heap and time that reading one took.

import { DEFAULT_LIMITS } from "../../dist/pricer/cost.js";
import { parseJson } from "../../dist/schema/json.js";
import { scan } from "../../dist/schema/json-scan.js";
import { admitPrice } from "../../dist/service/price.js";
import { DENSE, entries } from "./dense-bodies.js";

let state = Number(process.env.PROPERTY_SEED ?? 1);
const below = (count) => {
  state = (state * 48_271) % 2_147_483_647;
  return state % count;
};
const pick = (list) => list[below(list.length)];

/** A function from an entry's number to its text. */
function drawEntry(depth) {
  const kind = below(depth === 0 ? 2 : 5);
  if (kind === 0) return pick(Object.values(DENSE).filter((entry) => entry(0).length < 100));
  if (kind === 1)
    return pick(
      ["0", "-0", "0.5", "1e9", '""', '"€"', '"0.5"', '"5 Jan 2027"', "null", "[]"].map((text) => () => text),
    );
  const inner = Array.from({ length: 1 + below(pick([1, 3, 12])) }, () => drawEntry(depth - 1));
  if (kind === 2) return (k) => `[${inner.map((entry) => entry(k))}]`;
  const step = 1 + below(35);
  const key = pick([(j) => step * (j + 1), (j) => `\\u003${1 + (j % 9)}${j}`, (j, k) => `${j}_${k % step ** 3}`]);
  return (k) => `{${inner.map((entry, j) => `"${key(j, k)}":${entry(k)}`)}}`;
}

function succeeds(work) {
  try {
    work();
    return true;
  } catch (error) {
    if (error.name !== "PricingError") throw error;
    return false;
  }
}

const worst = { heapOverBound: 0, heapForEachByte: 0, nanosecondsForEachByte: 0 };
const kinds = [
  ...Object.values(DENSE),
  ...Array.from({ length: 60 * (process.env.PROPERTY_RUNS ?? 1) }, () => drawEntry(2)),
];
for (const entry of kinds) {
  const list = entries((k) => entry(k), 400_000);
  const request = `{"option":{"type":"call","strike":1,"expiry":1,"legs":[{"asset":"A","weight":1,"averaging":{"dates":[${list}]}}]},"market":{"rate":0,"assets":{}}}`;
  const text = Buffer.from(request).toString();
  globalThis.value = undefined;
  gc();
  const [heap, clock] = [process.memoryUsage().heapUsed, process.cpuUsage()];
  succeeds(() => {
    globalThis.value = parseJson(text);
    admitPrice(globalThis.value, DEFAULT_LIMITS);
  });
  const { user, system } = process.cpuUsage(clock);
  gc();
  const taken = process.memoryUsage().heapUsed - heap;
  let bound = text.length;
  while (!succeeds(() => scan(text, bound))) bound *= 1.03;
  worst.heapOverBound = Math.max(worst.heapOverBound, taken / bound);
  worst.heapForEachByte = Math.max(worst.heapForEachByte, taken / text.length);
  worst.nanosecondsForEachByte = Math.max(worst.nanosecondsForEachByte, (1000 * (user + system)) / text.length);
}
console.log(JSON.stringify(worst));
