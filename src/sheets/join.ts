// Parts of a request, joined into one.
import { isDeepStrictEqual } from "node:util";
import { Origins } from "../cli/origins.js";
import { childPointer, refusal, show } from "../schema/problem.js";
import { spellDate, spellMonth } from "../schema/spellings.js";

type Fields = Record<string, unknown>;

export interface Part {
  /** A file's, or a flag's. */
  name: string;
  content: Fields;
}

/** Lists that files add to. */
const APPENDED = ["/deals", "/scenarios"];
/** Lists in which two files may speak of one item, and the field that says which. */
const MATCHED = new Map([
  ["contracts", { field: "month", spell: spellMonth }],
  ["fixings", { field: "date", spell: spellDate }],
]);

export function isFields(value: unknown): value is Fields {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export class JoinedRequest {
  readonly request: Fields = {};
  readonly origins = new Origins(this.request);
  /** By pointer, the part that gave each branch. */
  private readonly givers = new Map<string, string>();

  /** Takes the part's objects as they are, and may add to them. */
  add({ name, content }: Part): void {
    this.joinFields(this.request, content, "", name);
  }

  /** `place` names the part, or its row once that is known. */
  private joinFields(into: Fields, fields: Fields, at: string, place: string): void {
    for (const [key, value] of Object.entries(fields)) {
      const pointer = childPointer(at, key);
      const earlier = Object.hasOwn(into, key) ? into[key] : undefined;
      const areLists = Array.isArray(earlier) && Array.isArray(value);
      const matched = MATCHED.get(key);
      if (value === null) continue;
      if (earlier == null) {
        into[key] = value;
        this.givers.set(pointer, place);
      } else if (isFields(earlier) && isFields(value)) this.joinFields(earlier, value, pointer, place);
      else if (areLists && APPENDED.includes(pointer)) into[key] = earlier.concat(value);
      else if (areLists && matched) this.joinItems(earlier, value, pointer, place, matched);
      else if (!isDeepStrictEqual(earlier, value))
        throw refusal(
          "invalid-request",
          "",
          `${pointer} is ${show(earlier)} in ${this.giverOf(pointer)}, and ${show(value)} in ${place}: keep one.`,
        );
    }
  }

  private joinItems(
    into: unknown[],
    items: unknown[],
    at: string,
    place: string,
    { field, spell }: { field: string; spell(text: string): string },
  ): void {
    const keyOf = (item: unknown): unknown => {
      const key = isFields(item) ? item[field] : undefined;
      return typeof key === "string" ? spell(key.trim()) : key;
    };
    const positions = new Map(into.map((item, position) => [keyOf(item), position]));
    for (const item of items) {
      const position = keyOf(item) == null ? undefined : positions.get(keyOf(item));
      const itemPlace = this.origins.placeOf(item) ?? place;
      if (position === undefined) {
        this.givers.set(`${at}/${into.push(item) - 1}`, itemPlace);
        continue;
      }
      const earlier = into[position] as Fields;
      this.joinFields(earlier, { ...(item as Fields), [field]: null }, `${at}/${position}`, itemPlace);
      this.origins.share(item as Fields, earlier);
    }
  }

  private giverOf(pointer: string): string {
    const own = this.givers.get(pointer) ?? this.origins.locate(pointer)?.place;
    return own ?? this.giverOf(pointer.slice(0, pointer.lastIndexOf("/")));
  }
}
