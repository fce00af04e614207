// Reads a request's body, claiming memory as it comes. The size limit holds for it as sent, and again as inflated.
import type { Readable } from "node:stream";
import { createGunzip } from "node:zlib";
import type { FastifyReply } from "fastify";
import type { Body } from "../schema/json.js";
import { PricingError, refusal, show } from "../schema/problem.js";
import { SMALL_BYTES } from "../workers/memory.js";
import type { OpenRequest } from "./open-request.js";

/** zlib's window and state, and one chunk of output. */
const INFLATER_BYTES = 2 * SMALL_BYTES;
/** Large bodies may fill this share of the budget. The rest is left for their answers, and for small books. */
const UPLOAD_SHARE = 0.75;

const NOTHING = Buffer.alloc(0);

function tooLarge(limit: number): PricingError {
  const detail = `The body is over the limit of ${limit} bytes: split the request.`;
  return new PricingError("limit-exceeded", [{ pointer: "", detail }], undefined, "MAX_BODY_BYTES");
}

/** All of a stream's bytes, up to `most`. Their room doubles as they come, so a length that is only declared takes none. */
function collect(source: Readable, most: number, overhead: number, open: OpenRequest): Promise<Buffer> {
  return new Promise((resolve, reject) => {
    let bytes: Buffer = NOTHING;
    let length = 0;
    const onData = (chunk: Buffer): void => {
      const needed = length + chunk.length;
      try {
        if (needed > most) throw tooLarge(most);
        if (needed > bytes.length) {
          const room = Math.min(Math.max(needed, 2 * bytes.length), most);
          open.claim.hold(room, overhead, UPLOAD_SHARE);
          bytes = chunk.length === most ? chunk : Buffer.concat([bytes.subarray(0, length), chunk], room);
        } else chunk.copy(bytes, length);
        length = needed;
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
    open.stopReading = stop;
    source.on("data", onData).on("end", stop).on("error", stop);
  });
}

async function inflate(packed: Buffer, limit: number, open: OpenRequest): Promise<Buffer> {
  open.claim.hold(packed.length, INFLATER_BYTES, UPLOAD_SHARE);
  const inflater = createGunzip({ chunkSize: SMALL_BYTES });
  try {
    return await collect(inflater.end(packed), limit, INFLATER_BYTES + packed.length, open);
  } catch (error) {
    if (error instanceof PricingError) throw error;
    throw refusal("invalid-request", "", "The body is not valid gzip: send all of it, or drop Content-Encoding.");
  } finally {
    inflater.destroy();
  }
}

export async function readBody(reply: FastifyReply, limit: number): Promise<Body> {
  const { raw, headers, open } = reply.request;
  const coding = headers["content-encoding"]?.toLowerCase() || "identity";
  const isPacked = coding === "gzip" || coding === "x-gzip";
  if (!isPacked && coding !== "identity") {
    reply.header("accept-encoding", "gzip");
    const detail = `The content encoding ${show(coding)} is not supported: send the body uncompressed, or as gzip.`;
    throw refusal("unsupported-media-type", "", detail);
  }
  const most = Number(headers["content-length"] ?? limit);
  if (most > limit) throw tooLarge(limit);
  let bytes = await collect(raw, most, 0, open);
  if (isPacked && bytes.length > 0) bytes = await inflate(bytes, limit, open);
  if (bytes.length === 0) throw refusal("invalid-request", "", "The body is empty: send the request in it.");
  return { bytes, charset: /;\s*charset="?([^";\s]+)/i.exec(headers["content-type"] ?? "")?.[1] };
}
