// From a body's bytes to a value, refusing what JSON.parse would pass in silence or spend too much memory on.
import { isUtf8 } from "node:buffer";
import { childPointer, refusal, show } from "./problem.js";

export interface Body {
  bytes: Uint8Array;
  /** As declared in the content type. */
  charset: string | undefined;
}

/** No valid request nests deeper than 9. */
const MOST_DEPTH = 32;

const QUOTE = 34;
const COMMA = 44;
const COLON = 58;
const BACKSLASH = 92;
/** `[` and `{` differ in one bit, as do `]` and `}`. With that bit set, they are these. */
const OPEN = 123;
const CLOSE = 125;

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

/** The index of the quote that closes the string opened at `start`. */
function endOfString(text: string, start: number): number {
  let at = start + 1;
  for (; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === QUOTE) break;
    if (code === BACKSLASH) at++;
  }
  return at;
}

/** Counts the members of all objects, and refuses a shape that would swell in memory. */
function scan(text: string): number {
  // The densest valid text, a list of pillars, has one object in 21 characters.
  const mostContainers = 100_000 + text.length / 16;
  let depth = 0;
  let containers = 0;
  let members = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    if (code === QUOTE) at = endOfString(text, at);
    else if (code === COLON) members++;
    else if ((code | 32) === CLOSE) depth--;
    else if ((code | 32) === OPEN) {
      if (++depth > MOST_DEPTH)
        throw refusal("invalid-request", "", `The body nests more than ${MOST_DEPTH} deep: check its brackets.`);
      if (++containers > mostContainers)
        throw refusal(
          "limit-exceeded",
          "",
          "The body has more lists and objects than a request of its size can: check its shape.",
        );
    }
  }
  return members;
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

/** Finds the member that valid JSON has twice, or that is named __proto__. */
function refuseLostMember(text: string): never {
  const open: { names: Set<string>; key: string | number }[] = [];
  let lastString = "";
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    const inner = open[open.length - 1];
    if (code === QUOTE) {
      const start = at;
      at = endOfString(text, at);
      lastString = text.slice(start, at + 1);
    } else if ((code | 32) === OPEN) open.push({ names: new Set(), key: 0 });
    else if ((code | 32) === CLOSE) open.pop();
    else if (code === COMMA && typeof inner.key === "number") inner.key++;
    else if (code === COLON) {
      inner.key = JSON.parse(lastString) as string;
      if (inner.key === "__proto__" || inner.names.has(inner.key)) break;
      inner.names.add(inner.key);
    }
  }
  const { key } = open[open.length - 1];
  const pointer = open.reduce((path, level) => childPointer(path, level.key), "");
  throw refusal(
    "invalid-request",
    pointer,
    key === "__proto__" ? "__proto__ cannot be a name: choose another." : `${show(key)} stands twice: keep one.`,
  );
}

export function parseJson(text: string): unknown {
  const written = scan(text);
  let value: unknown;
  try {
    value = JSON.parse(text);
  } catch (error) {
    throw refusal("invalid-request", "", `The body is not valid JSON: ${(error as Error).message}.`);
  }
  if (countMembers(value) !== written) refuseLostMember(text);
  return value;
}
