// The request that the user's files make. It starts from nothing, so no example and no earlier request has a part in it.
import { asPrevious, joinSheets, type SheetPart } from "../../src/sheets/join.js";
import { messageOf } from "../api.js";
import { listAt, valueAt } from "../request/paths.js";
import { TERM_NAMES, type TermName, type TermValue, termIn, withTerm } from "../request/terms.js";
import type { Warning } from "../types.js";
import { labelled } from "../view/notices.js";
import { NEEDS } from "../words.js";
import type { UserFile } from "./file.js";

/** What was entered in the boxes. It stands in place of what a file gives. */
export type Typed = Partial<Record<TermName, TermValue>>;

export interface Book {
  request: object;
  /** While there are any, the request is not priced. */
  needs: string[];
  /** From reading the files. */
  warnings: Warning[];
}

export function partOf({ name, isPrevious, part }: UserFile): SheetPart {
  return isPrevious ? asPrevious({ ...part, name: `${name} (last close)` }) : { ...part, name };
}

/** All at once, where the service would name one at a time. Options are left to it: they may need no date. */
function needsOf(request: object): string[] {
  if ("option" in request || "trades" in request) return [];
  const deals = listAt(request, ["deals"]);
  const isDated = deals.length === 0 || deals.some((deal) => valueAt(deal, ["payoffs"]));
  const needs = [
    deals.length === 0 && "Add a table of your deals.",
    isDated && termIn(request, "date") === undefined && NEEDS.date,
    "previous" in request && termIn(request, "since") === undefined && NEEDS.lastDate,
    termIn(request, "rate") === undefined && NEEDS.rate,
  ].filter((need) => need !== false);
  // A deal that has been paid needs no curve, so the lack of one does not itself hold the book back.
  if (needs.length === 0) return [];
  const assets = deals.flatMap((deal) => [deal, ...listAt(deal, ["legs"])]).map((leg) => valueAt(leg, ["asset"]));
  const unquoted = [...new Set(assets)].filter(
    (asset) => typeof asset === "string" && !valueAt(request, ["market", "assets", asset]),
  );
  return [...needs, ...unquoted.map((asset) => NEEDS.curveOf(String(asset)))];
}

/** Deals are appended, so last month's book that was left in the list would count twice, and nothing would refuse it. */
function repeatsIn(parts: SheetPart[]): Warning[] {
  const firstIn = new Map<string, SheetPart>();
  return parts.flatMap((part) => {
    const deals = listAt(part, ["deals"]).map((deal) => JSON.stringify(deal));
    const earlier = deals.map((deal) => firstIn.get(deal)).find(Boolean);
    for (const deal of deals) if (!firstIn.has(deal)) firstIn.set(deal, part);
    const detail = `${part.name} repeats a deal of ${earlier?.name}, and both count. If one file is out of date, remove it.`;
    return earlier ? [{ code: "unusual-input" as const, detail }] : [];
  });
}

/** The boxes are one more part. */
export function bookOf(files: UserFile[], typed: Typed): Book {
  const given = TERM_NAMES.filter((name) => typed[name] !== undefined);
  const parts = files.map((file) => given.reduce((part, name) => withTerm(part, name), partOf(file)));
  const hasPrevious = files.some(({ isPrevious, part }) => isPrevious || part?.previous);
  const empty: SheetPart = { market: { assets: {} }, ...(hasPrevious && { previous: {} }) };
  const boxes = given.reduce((part, name) => withTerm(part, name, typed[name]), empty);
  const warnings = [...repeatsIn(parts), ...parts.flatMap(({ name = "", warnings = [] }) => labelled(name, warnings))];
  // Half of the files would price a part of the book, or all of it on a part of the market.
  const unread = files
    .filter(({ part }) => !part)
    .map(({ name }) => `${name} is not read yet: see below, or remove it.`);
  try {
    const request = joinSheets([...parts, boxes]);
    return { request, needs: unread.length > 0 ? unread : needsOf(request), warnings };
  } catch (error) {
    const advice = "Two files disagree. If one is last month's, mark it “Last close”. If it is out of date, remove it.";
    return { request: boxes, needs: [...unread, `${advice} (${messageOf(error)})`], warnings };
  }
}
