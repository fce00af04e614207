// Two passes over JSON text: one bounds what parsing it would take, and one finds the place of a fault.
import { childPointer, PricingError, refusal, show } from "./problem.js";

/** No valid request nests deeper than 9. */
const MOST_DEPTH = 32;

const QUOTE = 34;
const COMMA = 44;
const COLON = 58;
const BACKSLASH = 92;
/** `[` and `{` differ in one bit, as do `]` and `}`. With that bit set, they are these. */
const OPEN = 123;
const CLOSE = 125;

/** The most heap that V8 was seen to take for each, in bytes, on Node 20 and 24. */
const COST = {
  /** A slot, a boxed number, and the parser's own note of it. */
  entry: 32,
  /** With its respelt copy. */
  string: 64,
  container: 72,
  /** Its object may need a hidden class of its own. */
  member: 80,
  // The rest stand for time as well, at about 3 ns a byte.
  /** It goes into a list with holes, of up to 35 slots for one member. */
  integerName: 1000,
  /** An object's names so far, in an order not met before. */
  newShape: 400,
  /** A string of up to `SHORT` characters not met before, which V8 enters in a table. */
  newString: 200,
};

const SHORT = 10;
/** A shorter text is quick to parse whatever its shapes. */
const LEAST_HASHED = 65_536;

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

function isDigit(code: number): boolean {
  return code >= 48 && code <= 57;
}

/** A digit may be escaped, as \u0033, which ends in a digit too. */
function mayBeInteger(text: string, start: number, end: number): boolean {
  return (
    isDigit(text.charCodeAt(end - 1)) && (isDigit(text.charCodeAt(start + 1)) || text.startsWith("\\u003", start + 1))
  );
}

function hashOf(text: string, start: number, end: number, seed: number): number {
  let hash = seed;
  for (let at = start; at < end; at++) hash = Math.imul(hash ^ text.charCodeAt(at), 16_777_619);
  return hash;
}

/** Marks a hash as met, and tells whether it is the first time. */
function isNew(met: Uint8Array, hash: number): boolean {
  const slot = (hash >>> 1) % met.length;
  const wasMet = met[slot];
  met[slot] = 1;
  return !wasMet;
}

/** Counts the members of all objects, and refuses a text that could take more than `mostBytes` of heap. */
export function scan(text: string, mostBytes: number): number {
  // Each open object's names so far, as a hash, and the hashes that have been met.
  const shapes: number[] = [0];
  const met = text.length < LEAST_HASHED ? undefined : new Uint8Array(text.length >> 2);
  let depth = 0;
  let members = 0;
  let bytes = 0;
  let start = 0;
  let end = 0;
  for (let at = 0; at < text.length && bytes <= mostBytes; at++) {
    const code = text.charCodeAt(at);
    if (code === QUOTE) {
      start = at;
      at = end = endOfString(text, at);
      bytes += COST.string;
      if (met && end - start <= SHORT + 1 && isNew(met, hashOf(text, start, end, 0))) bytes += COST.newString;
    } else if (code === COMMA) bytes += COST.entry;
    else if (code === COLON) {
      members++;
      bytes += COST.member - COST.string;
      if (!met || start === end) continue;
      if (mayBeInteger(text, start, end)) bytes += COST.integerName;
      shapes[depth] = hashOf(text, start, end, shapes[depth]);
      if (isNew(met, shapes[depth])) bytes += COST.newShape;
      start = end;
    } else if ((code | 32) === CLOSE) {
      // The parser stops here too.
      if (--depth < 0) break;
    } else if ((code | 32) === OPEN) {
      if (++depth > MOST_DEPTH)
        throw refusal("invalid-request", "", `The body nests more than ${MOST_DEPTH} deep: check its brackets.`);
      shapes[depth] = 1;
      bytes += COST.container;
    }
  }
  if (bytes <= mostBytes) return members;
  const detail = `The body has so many values, objects and names that it could take over ${Math.floor(mostBytes / 2 ** 20)} MB to read: check its shape, or split the request.`;
  throw new PricingError("limit-exceeded", [{ pointer: "", detail }], undefined, "WORKER_HEAP_MB");
}

const NOT_FINITE = /NaN|Infinity/y;

function nameAt(text: string, start: number, end: number): string {
  const written = text.slice(start + 1, end);
  try {
    return written.includes("\\") ? JSON.parse(`"${written}"`) : written;
  } catch {
    return written;
  }
}

/** The first member that stands twice or is named __proto__, or the first NaN or Infinity. The text may be broken. */
export function findFault(text: string): PricingError | undefined {
  const open: { names?: Set<string>; key: string | number }[] = [];
  const fault = (detail: string): PricingError =>
    refusal(
      "invalid-request",
      open.reduce((path, { key }) => childPointer(path, key), ""),
      detail,
    );
  let start = 0;
  let end = 0;
  for (let at = 0; at < text.length; at++) {
    const code = text.charCodeAt(at);
    const inner = open[open.length - 1];
    if (code === QUOTE) {
      start = at;
      at = end = endOfString(text, at);
    } else if ((code | 32) === OPEN) open.push({ key: 0 });
    else if (!inner && code > 32) break;
    else if ((code | 32) === CLOSE) open.pop();
    else if (code === COMMA && typeof inner.key === "number") inner.key++;
    else if (code === COLON) {
      if (start === end) break;
      const name = nameAt(text, start, end);
      start = end;
      // Most objects that come by the million have one member, and need no set.
      if (typeof inner.key === "string") inner.names ??= new Set([inner.key]);
      inner.key = name;
      if (name === "__proto__") return fault("__proto__ cannot be a name: choose another.");
      if (inner.names?.has(name)) return fault(`${show(name)} stands twice: keep one.`);
      inner.names?.add(name);
    } else if (code === 78 || code === 73) {
      NOT_FINITE.lastIndex = at;
      const [word] = NOT_FINITE.exec(text) ?? [];
      return word ? fault(`${word} is not JSON: send a finite number, or leave the field out.`) : undefined;
    }
  }
  return undefined;
}
