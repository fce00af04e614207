// Where each part of a joined request came from, so that a message can name a file and a row in place of a pointer.
import { childPointer } from "../schema/problem.js";

/** In a table, the row that holds it, or for a chain's smile the row of each quote. In JSON, its pointer. */
type Origin = { file: string; rows: number[] } | { file: string; pointer: string };

/** How a warning names a smile's quotes: by their places in its lists. */
const QUOTES = /rows? (\d+ \(.*) Rows count from 0\.$/;

/** `path` leads on from the part that the origin is of. */
function inWords(origin: Origin, path: string): string {
  if ("pointer" in origin) return `${origin.file} at ${origin.pointer}`;
  const { file, rows } = origin;
  const row = rows.length === 1 ? rows[0] : rows[Number(/\d+$/.exec(path)?.[0])];
  return row ? `${file} row ${row}` : `${file} rows ${rows[0]} to ${rows.at(-1)}`;
}

/** A table's reader knows a field by its name alone. */
function fieldOf(origin: Origin, path: string): string {
  return "pointer" in origin ? path.slice(1) : (/([a-z]+)[/\d]*$/i.exec(path)?.[1] ?? "");
}

/** The key that a pointer starts with. Words may follow a pointer, and a name may hold a space, so the longest that fits is taken. */
function firstKey(part: object, text: string): string | undefined {
  const keys = Array.isArray(part) ? [...(/\d+/.exec(text) ?? [])] : Object.keys(part);
  const fits = (step: string): boolean => text.startsWith(step) && "/ ".includes(text.charAt(step.length));
  return keys.filter((key) => fits(childPointer("", key))).sort((a, b) => b.length - a.length)[0];
}

export class Origins {
  private readonly known = new WeakMap<object, Origin>();

  constructor(private readonly request: object) {}

  noteRows(file: string, part: object, rows: number[]): void {
    this.known.set(part, { file, rows });
  }

  /** Notes each item of each list in a JSON file, as joining moves those. */
  noteJson(file: string, value: object, at = ""): void {
    for (const [key, inner] of Object.entries(value)) {
      if (typeof inner !== "object" || inner === null) continue;
      const pointer = childPointer(at, key);
      if (Array.isArray(value)) this.known.set(inner, { file, pointer });
      if (at !== "/deals") this.noteJson(file, inner, pointer);
    }
  }

  /** A contract that has only a chain's smile has no row, until a table of futures gives its price. */
  share(from: object, to: object): void {
    const origin = this.known.get(from);
    if (origin && !this.known.has(to)) this.known.set(to, origin);
  }

  placeOf(part: unknown): string | undefined {
    const origin = this.known.get(part as object);
    return origin && inWords(origin, "");
  }

  /** The innermost part with an origin on the pointer that a text starts with, and the text from there on. */
  private follow(text: string): { origin: Origin; rest: string } | undefined {
    let found: { origin: Origin; rest: string } | undefined;
    let rest = text;
    for (let part: unknown = this.request; typeof part === "object" && part !== null; ) {
      const key = firstKey(part, rest);
      if (key === undefined) break;
      part = (part as Record<string, unknown>)[key];
      rest = rest.slice(childPointer("", key).length);
      const origin = this.known.get(part as object);
      if (origin) found = { origin, rest };
    }
    return found;
  }

  /** The file and row that a pointer leads into, and the field there, which may be empty. */
  locate(pointer: string): { place: string; field: string } | undefined {
    const found = this.follow(pointer);
    return found && { place: inWords(found.origin, found.rest), field: fieldOf(found.origin, found.rest) };
  }

  /** A warning that starts with a pointer, with a file's rows in its place. */
  reword(detail: string): string {
    const { origin, rest = "" } = this.follow(detail) ?? {};
    if (!origin) return detail;
    if ("pointer" in origin) return inWords(origin, "") + rest;
    const [path] = rest.split(" ", 1);
    const byRow = (_: string, quotes: string): string =>
      quotes.replace(/(\d+) \(/g, (_, quote) => `row ${origin.rows[quote] ?? origin.rows[0]} (`);
    return `The ${fieldOf(origin, path) || "smile"} in ${inWords(origin, path)}${rest.slice(path.length).replace(QUOTES, byRow)}`;
  }
}
