// Results and answers as bytes, which move between threads with no copy and count against no heap.
import { Deserializer, Serializer } from "node:v8";
import type { Slice } from "./tasks.js";

/** Parts' numbers, ascending, each with its result. */
export type Results = [part: number, result: unknown][];

/** An answer as it is written, a little at a time. */
export type Bits = Iterable<string | Uint8Array>;

const PIECE_CHARACTERS = 2 ** 18;

export function pack(results: Results): Slice {
  const serializer = new Serializer();
  serializer.writeHeader();
  serializer.writeValue(results);
  return { firstPart: results[0][0], parts: results.length, bytes: serializer.releaseBuffer() };
}

/** Every part's result, in order. Slices that ran side by side interleave, and only those are unpacked together. */
export function* unpack(slices: Slice[]): Generator<unknown> {
  const waiting = new Map<number, unknown>();
  let next = 0;
  for (const { bytes } of slices.sort((a, b) => a.firstPart - b.firstPart)) {
    const deserializer = new Deserializer(bytes);
    deserializer.readHeader();
    for (const [part, result] of deserializer.readValue() as Results) waiting.set(part, result);
    for (; waiting.has(next); waiting.delete(next++)) yield waiting.get(next);
  }
}

/** Short texts are gathered into longer ones. */
function* gathered(bits: Bits): Generator<string | Uint8Array> {
  let text = "";
  for (const bit of bits) {
    if (typeof bit === "string") text += bit;
    if (typeof bit === "string" && text.length < PIECE_CHARACTERS) continue;
    yield text;
    text = "";
    if (typeof bit !== "string") yield bit;
  }
  yield text;
}

/** `hold` is told the bytes so far, and may throw. Bytes are copied, as a Buffer may share its memory with others. */
export function encode(bits: Bits, hold: (bytes: number) => void): Uint8Array[] {
  const encoder = new TextEncoder();
  let bytes = 0;
  return Array.from(gathered(bits), (bit) => {
    const piece = typeof bit === "string" ? encoder.encode(bit) : new Uint8Array(bit);
    bytes += piece.length;
    hold(bytes);
    return piece;
  });
}

export function buffersOf(pieces: Uint8Array[]): ArrayBuffer[] {
  return pieces.map(({ buffer }) => buffer as ArrayBuffer);
}
