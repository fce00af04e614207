// Where each part of a joined request came from, so that a message can name a file and a row in place of a pointer.
import { detailOf, noticeOf } from "../schema/notice.js";
import { childPointer, show } from "../schema/problem.js";
import type { Warning } from "../schema/responses.js";
import type { Tracer } from "../sheets/join.js";
import type { Origin as TableOrigin } from "../sheets/table.js";

/** In a table, the row that holds it, or for a chain's smile the row of each quote. In JSON, its pointer. */
type Origin = ({ file: string } & TableOrigin) | { file: string; pointer: string };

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

/** The key that a pointer starts with. */
function firstKey(part: object, pointer: string): string | undefined {
  const key = pointer.split("/", 2)[1]?.replaceAll("~1", "/").replaceAll("~0", "~");
  return key !== undefined && Object.hasOwn(part, key) ? key : undefined;
}

export class Origins implements Tracer {
  /** What pointers lead into, once the files are joined. */
  request: object = {};
  private readonly known = new WeakMap<object, Origin>();

  noteRows(file: string, part: object, { rows, sheet, unread }: TableOrigin): void {
    this.known.set(part, { file: sheet === undefined ? file : `${file} sheet ${show(sheet)}`, rows, unread });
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
  onJoin(earlier: object, later: object, joined: object): void {
    const origin = this.known.get(earlier) ?? this.known.get(later);
    if (origin) this.known.set(joined, origin);
  }

  /** A deal's cells in the columns that pricing does not use. */
  unreadOf(position: number): TableOrigin["unread"] {
    const origin = this.follow(`/deals/${position}`)?.origin;
    return origin && "rows" in origin ? origin.unread : undefined;
  }

  placeOf(part: unknown): string | undefined {
    const origin = this.known.get(part as object);
    return origin && inWords(origin, "");
  }

  /** The innermost part with an origin on a pointer, and the pointer from there on. */
  private follow(pointer: string): { origin: Origin; rest: string } | undefined {
    let found: { origin: Origin; rest: string } | undefined;
    let rest = pointer;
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

  /** A warning's words, with a file's rows in place of a pointer. */
  reword(warning: Warning): string {
    const notice = noticeOf(warning);
    const found = notice?.pointer && this.follow(notice.pointer);
    if (!found) return warning.detail;
    const { origin, rest } = found;
    if ("pointer" in origin) return detailOf(notice, inWords(origin, "") + rest);
    const input = `The ${fieldOf(origin, rest) || "smile"} in ${inWords(origin, rest)}`;
    return detailOf(notice, input, (quote) => origin.rows[quote] ?? origin.rows[0]);
  }
}
