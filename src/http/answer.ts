// Sends an answer: a large one piece by piece, and compressed if the caller asks.
import { pipeline, Readable } from "node:stream";
import { constants, createGzip } from "node:zlib";
import type { FastifyReply, FastifyRequest } from "fastify";
import { SMALL_BYTES } from "../workers/memory.js";
import type { Answer } from "../workers/tasks.js";

/** A smaller answer fits a new connection's first flight of packets, so compressing it would save no time. */
const LEAST_PACKED_BYTES = 8192;
/** zlib's state for one stream, and its buffers. */
const DEFLATER_BYTES = 6 * SMALL_BYTES;
/** A reader shows that it has not stalled each time a piece leaves. */
const PIECE_BYTES = 4 * SMALL_BYTES;

function acceptsGzip(header = ""): boolean {
  const weights = new Map<string, number>();
  for (const item of header.toLowerCase().split(",")) {
    const [coding, weight = "1"] = item.split(/;\s*q=/);
    weights.set(coding.trim(), Number(weight));
  }
  return (weights.get("gzip") ?? weights.get("x-gzip") ?? weights.get("*") ?? 0) > 0;
}

function* cutUp(pieces: Buffer[]): Generator<Buffer> {
  for (const piece of pieces)
    for (let at = 0; at < piece.length; at += PIECE_BYTES) yield piece.subarray(at, at + PIECE_BYTES);
}

export function sendAnswer({ headers, open }: FastifyRequest, reply: FastifyReply, answer: Answer): void {
  const { json, counts, size } = answer;
  open.outcome = { counts, size };
  reply.header("content-type", "application/json; charset=utf-8");
  if (typeof json === "string" && json.length < LEAST_PACKED_BYTES) {
    reply.send(json);
    return;
  }
  const pieces = typeof json === "string" ? [Buffer.from(json)] : json;
  const length = pieces.reduce((total, piece) => total + piece.length, 0);
  const stream = (): Readable => Readable.from(cutUp(pieces), { objectMode: false });
  reply.header("vary", "accept-encoding");
  if (
    length >= LEAST_PACKED_BYTES &&
    acceptsGzip(headers["accept-encoding"]) &&
    open.claim.tryToGrow(DEFLATER_BYTES, "quote")
  ) {
    // zlib works on libuv's threads. Digits hardly compress, so a higher level would gain little for its time.
    const deflater = createGzip({ level: constants.Z_BEST_SPEED, chunkSize: SMALL_BYTES });
    reply.header("content-encoding", "gzip").send(pipeline(stream(), deflater, () => undefined));
  } else if (length <= PIECE_BYTES) reply.send(Buffer.concat(pieces));
  else reply.header("content-length", length).send(stream());
}
