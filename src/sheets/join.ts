// Tables and JSON, joined into one request. The page bundles this file, so it loads no schema and nothing of Node's.
import { childPointer, refusal, show } from "../schema/problem.js";
import type { DealsRequest } from "../schema/requests.js";
import type { Warning } from "../schema/responses.js";
import { spellDate, spellMonths } from "../schema/spellings.js";

type Fields = Record<string, unknown>;

/** Any part of a request to /v1/deals, such as what reading a table gives. */
export type SheetPart = Partial<Omit<DealsRequest, "market" | "previous">> & {
  /** What a refusal calls it, such as its file's name. */
  name?: string;
  market?: Partial<DealsRequest["market"]>;
  previous?: Partial<DealsRequest["market"]>;
  warnings?: Warning[];
};

/** For a caller that knows where each item of a list came from. */
export interface Tracer {
  placeOf(item: unknown): string | undefined;
  /** `joined` takes the place of `earlier` and `later`. */
  onJoin(earlier: object, later: object, joined: object): void;
}

/** Lists that parts add to. */
const APPENDED = ["/deals", "/scenarios"];
/** Lists in which two parts may speak of one item, and the field that says which. */
const MATCHED = new Map([
  ["contracts", { field: "month", spell: spellMonths }],
  ["fixings", { field: "date", spell: spellDate }],
]);
/** What an earlier market takes from today's. Discount factors count from their own day, so they are not among them. */
const SHARED = ["rate", "correlation", "calendars", "missingFixings"];

export function isFields(value: unknown): value is Fields {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

function isSame(a: unknown, b: unknown): boolean {
  if (typeof a !== "object" || typeof b !== "object" || a === null || b === null) return a === b;
  const [first, second] = [new Map(Object.entries(a)), new Map(Object.entries(b))];
  const isSameKind = Array.isArray(a) === Array.isArray(b) && first.size === second.size;
  return isSameKind && [...first].every(([key, value]) => isSame(value, second.get(key)));
}

function itemKey(list: string, item: unknown): unknown {
  const matched = MATCHED.get(list);
  const key = matched && isFields(item) ? item[matched.field] : undefined;
  return typeof key === "string" ? matched?.spell(key.trim()) : key;
}

/** Leaves what it joins as it is. */
class Joiner {
  /** By pointer, the part that gave each branch. */
  private readonly givers = new Map<string, string>();

  constructor(private readonly tracer?: Tracer) {}

  /** `place` names the later part, or its row once that is known. `earlierPlace` is the row of what it joins. */
  fields(earlier: Fields, later: Fields, at: string, place: string, earlierPlace?: string): Fields {
    const joined = new Map(Object.entries(earlier));
    for (const [key, value] of Object.entries(later)) {
      const pointer = childPointer(at, key);
      const before = joined.get(key);
      const areLists = Array.isArray(before) && Array.isArray(value);
      if (value == null) continue;
      if (before == null) {
        joined.set(key, value);
        this.givers.set(pointer, place);
      } else if (isFields(before) && isFields(value)) joined.set(key, this.fields(before, value, pointer, place));
      else if (areLists && APPENDED.includes(pointer)) joined.set(key, before.concat(value));
      else if (areLists && MATCHED.has(key)) joined.set(key, this.items(key, before, value, pointer, place));
      else if (!isSame(before, value)) {
        const giver = this.givers.get(pointer) ?? earlierPlace ?? this.giverOf(pointer);
        const detail = `${pointer} is ${show(before)} in ${giver}, and ${show(value)} in ${place}: keep one.`;
        throw refusal("invalid-request", "", detail);
      }
    }
    const result = Object.fromEntries(joined);
    this.tracer?.onJoin(earlier, later, result);
    return result;
  }

  private items(list: string, earlier: unknown[], later: unknown[], at: string, place: string): unknown[] {
    const joined = [...earlier];
    const positions = new Map(earlier.map((item, position) => [itemKey(list, item), position]));
    const field = MATCHED.get(list)?.field ?? "";
    for (const item of later) {
      const key = itemKey(list, item);
      const position = key == null ? undefined : positions.get(key);
      const itemPlace = this.tracer?.placeOf(item) ?? place;
      if (position === undefined) {
        this.givers.set(`${at}/${joined.push(item) - 1}`, itemPlace);
        continue;
      }
      const before = joined[position] as Fields;
      const rest = { ...(item as Fields), [field]: null };
      const both = this.fields(before, rest, `${at}/${position}`, itemPlace, this.tracer?.placeOf(before));
      this.tracer?.onJoin(before, item as Fields, both);
      joined[position] = both;
    }
    return joined;
  }

  private giverOf(pointer: string): string {
    return this.givers.get(pointer) ?? this.giverOf(pointer.slice(0, pointer.lastIndexOf("/")));
  }
}

function fieldsOf(value: unknown): Fields {
  return isFields(value) ? value : {};
}

function listOf(value: unknown): Fields[] {
  return Array.isArray(value) ? value.filter(isFields) : [];
}

/** The series of fixings, the asset's and its contracts', that today has and the earlier market lacks. */
function fixingsLacked(before: Fields, today: Fields): Fields {
  const given = listOf(before.contracts).flatMap((one) => (one.fixings ? [itemKey("contracts", one)] : []));
  const known = new Set(given);
  const contracts = listOf(before.contracts ? today.contracts : [])
    .filter((one) => one.fixings && !known.has(itemKey("contracts", one)))
    .map(({ month, fixings }) => ({ month, fixings }));
  return { ...(!before.fixings && { fixings: today.fixings }), ...(contracts.length > 0 && { contracts }) };
}

function sharedWith(previous: Fields, market: Fields): Fields {
  const isLacked = (field: string): boolean =>
    previous[field] == null && !(field === "rate" && previous.discountFactors);
  const earlier = new Map(Object.entries(fieldsOf(previous.assets)));
  const assets = Object.entries(fieldsOf(market.assets))
    .filter(([name, asset]) => earlier.has(name) || fieldsOf(asset).fixings)
    .map(([name, asset]) => [name, fixingsLacked(fieldsOf(earlier.get(name)), fieldsOf(asset))]);
  const fields = SHARED.filter(isLacked).map((field) => [field, market[field]]);
  return { ...Object.fromEntries(fields), assets: Object.fromEntries(assets) };
}

/**
 * Deals and scenarios are appended. Assets are joined by name, contracts by month and fixings by date, and two values for
 * one field are refused. The parts keep their `warnings`. The request is checked only when it is priced.
 */
export function joinSheets(parts: SheetPart[], tracer?: Tracer): DealsRequest {
  const joiner = new Joiner(tracer);
  let request: Fields = {};
  for (const [k, part] of parts.entries()) {
    if (!isFields(part as unknown))
      throw refusal("invalid-request", "", `Part ${k + 1} is ${show(part)}: pass objects.`);
    const { name = `part ${k + 1}`, warnings: _, ...content } = part;
    request = joiner.fields(request, content, "", name);
  }
  const { market, previous } = request;
  if (isFields(market) && isFields(previous))
    request = joiner.fields(request, { previous: sharedWith(previous, market) }, "", "today's market");
  return request as DealsRequest;
}

/** A part as it stood at the last close. Only its market counts, as the deals are today's. */
export function asPrevious({ name, market, warnings = [], ...rest }: SheetPart): SheetPart {
  const unread = Object.keys(rest).join(", ");
  const detail = `Only the market of an earlier file is read. Passed over: ${unread}.`;
  return { name, previous: market, warnings: unread ? [...warnings, { code: "rows-ignored", detail }] : warnings };
}
