// Results and answers as bytes, which move between threads with no copy and count against no heap.
import { Deserializer, Serializer } from "node:v8";
import type { Slice } from "./tasks.js";

/** Parts' numbers, ascending, each with its result. */
export type Results = [part: number, result: unknown][];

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

export function encode(texts: Iterable<string>): Uint8Array[] {
  const encoder = new TextEncoder();
  const pieces: Uint8Array[] = [];
  let piece = "";
  for (const text of texts) {
    piece += text;
    if (piece.length < PIECE_CHARACTERS) continue;
    pieces.push(encoder.encode(piece));
    piece = "";
  }
  return [...pieces, encoder.encode(piece)];
}

export function buffersOf(pieces: Uint8Array[]): ArrayBuffer[] {
  return pieces.map(({ buffer }) => buffer as ArrayBuffer);
}
