// Reads a request's body, claiming its memory first. The size limit holds for it as sent, and again as inflated.
import type { Readable } from "node:stream";
import { createGunzip } from "node:zlib";
import type { FastifyRequest } from "fastify";
import type { Body } from "../schema/json.js";
import { PricingError, refusal, show } from "../schema/problem.js";
import { SMALL_BYTES } from "../workers/memory.js";
import type { OpenRequest } from "./open-request.js";

/** zlib's window and state, and one chunk of output. */
const INFLATER_BYTES = 2 * SMALL_BYTES;

const NOTHING = Buffer.alloc(0);

function tooLarge(limit: number): PricingError {
  return refusal("limit-exceeded", "", `The body is over the limit of ${limit} bytes: split the request.`);
}

/** A large body is in shared memory, so that workers read it where it lies. */
function allocate(bytes: number): Buffer {
  return bytes > SMALL_BYTES ? Buffer.from(new SharedArrayBuffer(bytes)) : Buffer.allocUnsafe(bytes);
}

/** All of a stream's bytes. Room for `expected` is claimed before any is read, and doubles if more come. */
function collect(source: Readable, expected: number, limit: number, open: OpenRequest): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    let bytes: Buffer = NOTHING;
    let room = 0;
    let length = 0;
    const claimRoom = (wanted: number): void => {
      open.claim.grow(wanted, wanted > SMALL_BYTES ? "upload" : "quote");
      open.claim.shrink(room);
      room = wanted;
    };
    const add = (chunk: Buffer): void => {
      const needed = length + chunk.length;
      if (needed > limit) throw tooLarge(limit);
      if (needed > room) claimRoom(Math.min(Math.max(needed, 2 * room), limit));
      if (length === 0 && needed === room && room <= SMALL_BYTES) bytes = chunk;
      else {
        if (bytes.length < room) {
          const larger = allocate(room);
          bytes.copy(larger, 0, 0, length);
          bytes = larger;
        }
        chunk.copy(bytes, length);
      }
      length = needed;
    };
    const onData = (chunk: Buffer): void => {
      try {
        add(chunk);
      } catch (error) {
        stop(error as Error);
      }
    };
    const stop = (error?: Error): void => {
      source.off("data", onData).off("end", stop);
      open.stopReading = undefined;
      if (error) reject(error);
      else resolve(length === bytes.length ? bytes : bytes.subarray(0, length));
      bytes = NOTHING;
    };
    claimRoom(expected);
    open.stopReading = stop;
    source.on("data", onData).on("end", stop).on("error", stop);
  });
}

async function inflate(packed: Buffer, limit: number, open: OpenRequest): Promise<Buffer> {
  open.claim.grow(INFLATER_BYTES, "quote");
  // A gzip stream ends with its inflated size. That is the caller's word, so it only says how much to claim at first.
  const stated = packed.length >= 4 ? packed.readUInt32LE(packed.length - 4) : 0;
  const inflater = createGunzip({ chunkSize: SMALL_BYTES });
  try {
    const inflating = collect(inflater, stated <= limit ? stated : 0, limit, open);
    inflater.on("error", () => undefined).end(packed);
    return await inflating;
  } catch (error) {
    if (error instanceof PricingError) throw error;
    throw refusal("invalid-request", "", "The body is not valid gzip: send all of it, or drop Content-Encoding.");
  } finally {
    inflater.destroy();
    open.claim.shrink(INFLATER_BYTES + packed.length);
  }
}

export async function readBody({ raw, headers, open }: FastifyRequest, limit: number): Promise<Body> {
  const coding = headers["content-encoding"]?.toLowerCase() || "identity";
  const isPacked = coding === "gzip" || coding === "x-gzip";
  if (!isPacked && coding !== "identity")
    throw refusal(
      "unsupported-media-type",
      "",
      `The content encoding ${show(coding)} is not supported: send the body uncompressed, or as gzip.`,
    );
  const declared = Number(headers["content-length"] ?? 0);
  if (declared > limit) throw tooLarge(limit);
  let bytes = await collect(raw, declared, limit, open);
  if (isPacked && bytes.length > 0) bytes = await inflate(bytes, limit, open);
  if (bytes.length === 0) throw refusal("invalid-request", "", "The body is empty: send the request as JSON.");
  return { bytes, charset: /;\s*charset="?([^";\s]+)/i.exec(headers["content-type"] ?? "")?.[1] };
}
