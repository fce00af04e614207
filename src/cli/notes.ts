// Warnings and refusals, each under the rows that it is about.
import type { DealsResponse } from "../schema/deal-responses.js";
import type { Fault } from "../schema/problem.js";
import type { FileWarning } from "./files.js";
import { flagAt } from "./flags.js";
import type { Origins } from "./origins.js";
import { wrap } from "./terminal.js";

const MOST_PLACES = 20;
/** A large book has thousands of warnings that differ only in their figures, and they would bury the rest. */
const MOST_OF_A_KIND = 20;

/** A fault, after the place to mend. `own` is the place of its deal, which is named already. */
export function describeFault({ pointer, detail }: Fault, origins: Origins, own?: string): string {
  const flag = flagAt(pointer);
  if (flag) return `${pointer}, which --${flag} gives: ${detail}`;
  const { place, field } = origins.locate(pointer) ?? { place: pointer, field: "" };
  const where = [place === own ? "" : place, field].filter(Boolean);
  return where.length > 0 ? `${where.join(", ")}: ${detail}` : detail;
}

/** A note that many deals share comes once. */
class Notes {
  private readonly places = new Map<string, Set<string>>();
  private readonly kinds = new Map<string, number>();

  add(place: string, text: string): void {
    this.places.set(text, (this.places.get(text) ?? new Set<string>()).add(place));
  }

  /** Past so many texts with one code, the rest are counted together. */
  addOfKind(place: string, detail: string, code: string): void {
    const text = `${detail} [${code}]`;
    const count = (this.kinds.get(code) ?? 0) + (this.places.has(text) ? 0 : 1);
    this.kinds.set(code, count);
    const isShown = count <= MOST_OF_A_KIND || this.places.has(text);
    this.add(place, isShown ? text : `More of this kind, which --json gives in full. [${code}]`);
  }

  lines(title: string, width: number | undefined): string[] {
    let above = "";
    const lines = [...this.places].flatMap(([text, places]) => {
      const more = places.size > MOST_PLACES ? ` and ${places.size - MOST_PLACES} more` : "";
      const heading = [...places].slice(0, MOST_PLACES).join(", ") + more;
      const headingLines = heading === above ? [] : wrap(heading, "  ", width);
      above = heading;
      return [...headingLines, ...wrap(text, "    ", width)];
    });
    return lines.length > 0 ? [title, ...lines] : [];
  }
}

/** What the files alone gave, for a request that was refused. */
export function notesOnFiles(ofFiles: FileWarning[], width: number | undefined): string[] {
  return fileNotes(ofFiles).lines("Warnings", width);
}

function fileNotes(ofFiles: FileWarning[]): Notes {
  const notes = new Notes();
  for (const { file, code, detail } of ofFiles) notes.add(file, `${detail} [${code}]`);
  return notes;
}

/** Two sections, each empty if there is nothing to say. */
export function notesOn(
  { results, scenarios = [], warnings: ofBook = [] }: DealsResponse,
  ofFiles: FileWarning[],
  origins: Origins,
  width: number | undefined,
): string[][] {
  const warnings = fileNotes(ofFiles);
  const refusals = new Notes();
  for (const [position, result] of results.entries()) {
    const own = origins.locate(`/deals/${position}`)?.place ?? `/deals/${position}`;
    const place = result.id === null || /^row \d+$/.test(String(result.id)) ? own : `${own} (${result.id})`;
    if ("error" in result)
      for (const fault of result.error.errors)
        refusals.add(place, `${describeFault(fault, origins, own)} [${result.error.code}]`);
    else for (const warning of result.warnings) warnings.addOfKind(place, origins.reword(warning), warning.code);
  }
  const ofDeals = new Set(
    results.flatMap((result) => ("error" in result ? [] : result.warnings.map(({ detail }) => detail))),
  );
  for (const warning of ofBook)
    if (!ofDeals.has(warning.detail)) warnings.addOfKind("the book", origins.reword(warning), warning.code);
  const refusedAsSent = new Set(results.flatMap((result) => ("error" in result ? [result.error.detail] : [])));
  for (const { id, errors = [], warnings: own } of scenarios) {
    for (const warning of own) warnings.addOfKind(`scenario ${id}`, origins.reword(warning), warning.code);
    for (const { id: deal, error } of errors)
      if (!refusedAsSent.has(error.detail))
        refusals.add(`${deal} in scenario ${id}`, `${describeFault(error.errors[0], origins)} [${error.code}]`);
  }
  return [warnings.lines("Warnings", width), refusals.lines("Refused", width)];
}
