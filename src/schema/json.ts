// From a body's bytes to a value, refusing what JSON.parse would pass in silence or spend too much memory on.
import { isUtf8 } from "node:buffer";
import { findFault, scan } from "./json-scan.js";
import { refusal, show } from "./problem.js";

export interface Body {
  bytes: Uint8Array;
  /** As declared in the content type. */
  charset: string | undefined;
}

/** A parsed body may take this many times the largest size allowed. Valid pillars and legs, at their densest, come to 14. */
export const SWELLING = 15;
export const DEFAULT_BODY_BYTES = 2 ** 24;

/** A byte-order mark or the zero bytes of UTF-16 settle the encoding, whatever is declared. */
function encodingOf({ bytes, charset }: Body): string {
  if (bytes[0] === 0xef && bytes[1] === 0xbb) return "utf-8";
  if ((bytes[0] === 0xff && bytes[1] === 0xfe) || bytes[1] === 0) return "utf-16le";
  if ((bytes[0] === 0xfe && bytes[1] === 0xff) || bytes[0] === 0) return "utf-16be";
  return charset?.toLowerCase() ?? "utf-8";
}

export function decodeBody(body: Body): string {
  const { bytes } = body;
  const encoding = encodingOf(body);
  if (encoding === "utf-8" && bytes[0] !== 0xef && isUtf8(bytes))
    return (Buffer.isBuffer(bytes) ? bytes : Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length)).toString();
  try {
    const decoder = new TextDecoder(encoding, { fatal: true });
    // Unless it streams, Node 20 takes a short cut that reads windows-1252's 0x80 to 0x9F, such as €, as control codes.
    return decoder.decode(bytes, { stream: true }) + decoder.decode();
  } catch (error) {
    if (error instanceof RangeError)
      throw refusal("unsupported-media-type", "", `The charset ${show(encoding)} is not known: send UTF-8.`);
    throw refusal(
      "invalid-request",
      "",
      `The body is not valid ${show(encoding)}: send UTF-8, or declare the charset in Content-Type.`,
    );
  }
}

/** NaN if a member is named __proto__, which zod passes over. */
function countMembers(value: unknown): number {
  if (typeof value !== "object" || value === null) return 0;
  let members = 0;
  if (Array.isArray(value)) {
    for (let i = 0; i < value.length; i++) if (typeof value[i] === "object") members += countMembers(value[i]);
    return members;
  }
  for (const key in value)
    members += key === "__proto__" ? Number.NaN : 1 + countMembers((value as Record<string, unknown>)[key]);
  return members;
}

export function parseJson(text: string, mostHeapBytes = SWELLING * Math.max(text.length, DEFAULT_BODY_BYTES)): unknown {
  const written = scan(text, mostHeapBytes);
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    throw findFault(text) ?? refusal("invalid-request", "", `The body is not valid JSON: ${(error as Error).message}.`);
  }
  if (countMembers(value) !== written) throw findFault(text);
  return value;
}
