// Sends an answer: a large one piece by piece, and compressed if the caller asks.
import { pipeline, Readable } from "node:stream";
import { constants, createGzip } from "node:zlib";
import type { FastifyReply, FastifyRequest } from "fastify";
import { SMALL_BYTES } from "../workers/memory.js";
import type { Answer } from "../workers/tasks.js";
import { weightOf } from "./formats.js";

/** A smaller answer fits a new connection's first flight of packets, so compressing it would save no time. */
const LEAST_PACKED_BYTES = 8192;
/** zlib's state for one stream, and its buffers. */
const DEFLATER_BYTES = 6 * SMALL_BYTES;
/** A reader shows that it has not stalled each time a piece leaves. */
const PIECE_BYTES = 4 * SMALL_BYTES;

function* cutUp(pieces: Uint8Array[]): Generator<Uint8Array> {
  for (const piece of pieces)
    for (let at = 0; at < piece.length; at += PIECE_BYTES) yield piece.subarray(at, at + PIECE_BYTES);
}

/** Takes a deflater's memory and sets the headers, if an answer of `length` bytes is to be compressed. */
function startsPacking(reply: FastifyReply, length: number): boolean {
  const { headers, open } = reply.request;
  if (length < LEAST_PACKED_BYTES) return false;
  reply.header("vary", [reply.getHeader("vary") ?? [], "accept-encoding"].flat().join(", "));
  const isWanted = weightOf(headers["accept-encoding"], "gzip", "x-gzip", "*") > 0;
  if (!isWanted || !open.claim.tryToHold(length, DEFLATER_BYTES)) return false;
  reply.header("content-encoding", "gzip").removeHeader("content-length");
  return true;
}

/** zlib works on libuv's threads. Digits hardly compress, so a higher level would gain little for its time. */
function packed(source: Readable): Readable {
  return pipeline(source, createGzip({ level: constants.Z_BEST_SPEED, chunkSize: SMALL_BYTES }), () => undefined);
}

export function sendAnswer(
  reply: FastifyReply,
  headers: Record<string, string>,
  { content, counts, size }: Answer,
): void {
  const { open } = reply.request;
  open.outcome = { counts, size };
  if (typeof content === "string" && content.length < LEAST_PACKED_BYTES) {
    reply.headers(headers).send(content);
    return;
  }
  const pieces = typeof content === "string" ? [Buffer.from(content)] : content;
  const length = pieces.reduce((total, piece) => total + piece.length, 0);
  open.claim.hold(length);
  reply.headers(headers);
  const stream = (): Readable => Readable.from(cutUp(pieces), { objectMode: false });
  if (startsPacking(reply, length)) reply.send(packed(stream()));
  else if (length <= PIECE_BYTES) reply.send(Buffer.concat(pieces));
  else reply.header("content-length", length).send(stream());
}

/** An `onSend` hook that compresses the spec, and the files of the pages. */
export async function packFile({ method }: FastifyRequest, reply: FastifyReply, file: unknown): Promise<unknown> {
  if (method !== "GET" || reply.statusCode !== 200) return file;
  const isStream = file instanceof Readable;
  const length = isStream ? Number(reply.getHeader("content-length") ?? 0) : Buffer.byteLength(file as string);
  return startsPacking(reply, length) ? packed(isStream ? file : Readable.from([file])) : file;
}
