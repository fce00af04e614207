import { expect, test } from "vitest";
import { LogSink } from "../../src/http/log-sink.js";

/** A sink on a file that takes `room` more bytes, and then fails with `code`. */
function sinkThatFails(code, room) {
  const file = { text: "", room };
  const sink = new LogSink((bytes) => {
    if (file.room === 0) throw Object.assign(new Error(code), { code });
    const taken = bytes.subarray(0, file.room);
    file.text += taken;
    file.room -= taken.length;
    return taken.length;
  });
  return { file, sink };
}

const line = (k) => `${JSON.stringify({ k, filler: "x".repeat(200) })}\n`;

test("a reader that stalls gets whole lines in order, and the rest are counted", () => {
  const { file, sink } = sinkThatFails("EAGAIN", 1000);
  for (let k = 0; k < 10_000; k++) sink.write(line(k));
  sink.flush();
  file.room = Infinity;
  sink.flush();
  expect(file.text.length).toBeGreaterThan(2 ** 20);
  expect(file.text.length).toBeLessThan(1.1 * 2 ** 20);
  expect(file.text).toBe(Array.from({ length: 10_000 - sink.dropped }, (_, k) => line(k)).join(""));
});

test("a full disk loses its lines, and spoils none written later", () => {
  const { file, sink } = sinkThatFails("ENOSPC", line(0).length + 5);
  for (let k = 0; k < 5; k++) {
    if (k === 4) file.room = Infinity;
    sink.write(line(k));
    sink.flush();
  }
  expect([file.text, sink.dropped]).toEqual([`${line(0)}{"k":\n${line(4)}`, 3]);
});
