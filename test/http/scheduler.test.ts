import fc from "fast-check";
import { expect, test } from "vitest";
import { holdAnswer } from "../../src/workers/heap.js";
import { allowanceOnSpare, nextForSpare, nextForWorker, patienceOnSpare } from "../../src/workers/scheduler.js";
import { encode, pack, unpack } from "../../src/workers/slices.js";

let lastId = 0;
const job = (more = {}) => ({ id: ++lastId, hasWork: true, running: 0, gaveWay: 0, servedMs: 0, ...more });
/** Two workers and the spare, each with the jobs given open. */
const threadsWith = (...open) => [0, 1, 2].map((k) => ({ open: new Set(open[k]) }));

test("a worker takes what has waited longest, and helps a running book only if nothing waits", () => {
  const [book, hard, fresh] = [job({ running: 1 }), job({ gaveWay: 2 }), job()];
  const threads = threadsWith();
  const next = (...jobs) => nextForWorker(threads[0], jobs, threads);
  expect([next(book, hard, fresh), next(book), next(job({ running: 2 }))]).toEqual([hard, book, undefined]);
});

test("the spare takes the newest that may be brief, and nothing that is long or has a thread", () => {
  const [older, newer] = [job(), job()];
  const slow = [job({ isLarge: true }), job({ servedMs: 6000 }), job({ gaveWay: 1 })];
  const threads = threadsWith();
  const next = (...jobs) => nextForSpare(threads[2], jobs, threads);
  expect([next(older, ...slow, newer), next(...slow)]).toEqual([newer, slow[2]]);
  expect(next(job({ gaveWay: 2 }), job({ running: 1 }), job({ hasWork: false }))).toBeUndefined();
  expect([newer, ...slow].map(patienceOnSpare)).toEqual([10, 250, 250, 250]);
});

test("a thread drops a large request only for one with no thread, and only if another has it open", () => {
  const [first, second, third] = [1, 2, 3].map(() => job({ isLarge: true }));
  const next = (waiting, threads) => nextForWorker(threads[0], [waiting], threads);
  expect(next(third, threadsWith([first], [first], [second]))).toBe(third);
  expect(next(second, threadsWith([first], [first], [second]))).toBeUndefined();
  expect(next(third, threadsWith([first], [second]))).toBeUndefined();
});

test("a request that has found a price keeps the spare, unless another would take its place", () => {
  const [hard, brief, book, newer] = [job({ gaveWay: 1 }), job(), job({ isProven: true }), job({ gaveWay: 1 })];
  expect(patienceOnSpare(book)).toBe(Infinity);
  const threads = threadsWith();
  const allowance = (waiting) => allowanceOnSpare(book, threads[2], waiting, threads);
  expect([[], [hard], [brief], [brief, newer]].map(allowance)).toEqual([0, 0, 1000, 250]);
  const isTried = (gaveWay) => nextForSpare(threads[2], [{ ...book, gaveWay }], threads) !== undefined;
  expect([3, 4].map(isTried)).toEqual([true, false]);
});

test("the spare alone drops a large request for one that has had far less time", () => {
  const held = [1, 2, 3].map(() => job({ isLarge: true, servedMs: 3000 }));
  const threads = threadsWith(...held.map((one) => [one]));
  const [fresh, older] = [0, 1500].map((servedMs) => job({ isLarge: true, servedMs }));
  expect([fresh, older].map((one) => nextForSpare(threads[2], [one], threads))).toEqual([fresh, undefined]);
  expect(nextForWorker(threads[0], [fresh], threads)).toBeUndefined();
});

test("results come out in order, whichever slices they were in", () => {
  const property = fc.property(fc.array(fc.nat(5), { maxLength: 40 }), (sliceOfPart) => {
    const results = sliceOfPart.map((_, part) => [part, Float64Array.of(part)]);
    const slices = [...new Set(sliceOfPart)].map((k) => pack(results.filter(([part]) => sliceOfPart[part] === k)));
    expect([...unpack(slices.reverse())]).toEqual(results.map(([, result]) => result));
  });
  fc.assert(property, { seed: 1, numRuns: 30 });
});

test("an answer may be written as texts and as bytes", () => {
  const bits = ["é", Buffer.from("shared"), "x".repeat(2 ** 19), "", Uint8Array.of(65), "end"];
  const pieces = encode(bits, () => undefined);
  expect(Buffer.concat(pieces).equals(Buffer.concat(bits.map((bit) => Buffer.from(bit))))).toBe(true);
  expect(pieces.filter((piece) => piece.length !== piece.buffer.byteLength)).toEqual([]);
});

test("an answer is counted in bytes as it is written, and one with no end is refused", () => {
  const within = (maxResponseBytes) => (bytes) => holdAnswer(bytes, {}, { limits: { maxResponseBytes }, roomBytes: 0 });
  expect(Buffer.concat(encode(["éé"], within(4))).toString()).toBe("éé");
  expect(() => encode(["éé"], within(3))).toThrow("has reached 4 bytes");
  function* endless(bit) {
    for (;;) yield bit;
  }
  for (const bit of ["text", new Uint8Array(1000)])
    expect(() => encode(endless(bit), within(1e6))).toThrow("limit of 1000000");
});
