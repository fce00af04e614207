// An .xlsx workbook into part of a request. Each sheet is a table.
import { posix } from "node:path";
import { overLimit, PricingError, refusal, show } from "../../schema/problem.js";
import type { Warning } from "../../schema/responses.js";
import type { SheetResponse, TableHeader } from "../../schema/sheet.js";
import { type Line, tableRefusal } from "../cell.js";
import type { Hints } from "../hints.js";
import { joinSheets, type SheetPart } from "../join.js";
import { findHeader, isMeant, isPlainly, MOST_TITLE_ROWS } from "../kinds.js";
import { hintsFor, lackOfRows, type Reading, readGrid } from "../read-sheet.js";
import { holdToTrades } from "../size.js";
import type { Grid, OnOrigin } from "../table.js";
import { bufferOf, isWorkbook, refuseOldWorkbook } from "../text.js";
import { Archive, damaged } from "./archive.js";
import { CellReader } from "./cells.js";

/** Room for a table at the limit of cells. */
const MOST_INFLATED_BYTES = 2 ** 26;
const MOST_SHEETS = 100;
const MOST_LINKS = 10_000;

interface Sheet {
  name: string;
  /** Undefined if it is hidden. */
  path: string | undefined;
}

/** The files that one file links to, by the link's id. */
function linksOf(archive: Archive, from: string): Map<string, { type: string; path: string }> {
  const links = new Map<string, { type: string; path: string }>();
  const { dir, base } = posix.parse(from);
  archive.parse(posix.join(dir, "_rels", `${base}.rels`), {
    open(name, attribute) {
      if (name !== "Relationship") return;
      const type = posix.basename(attribute("Type") ?? "");
      links.set(attribute("Id") ?? "", { type, path: posix.resolve("/", dir, attribute("Target") ?? "") });
      if (links.size > MOST_LINKS) throw damaged("it links to too many files");
    },
  });
  return links;
}

function open(archive: Archive, mostHeapBytes: number): { sheets: Sheet[]; cells: CellReader } {
  const main =
    archive.has("_rels/.rels") && [...linksOf(archive, "").values()].find(({ type }) => type === "officeDocument");
  if (!main || !/workbook[^/]*\.xml$/i.test(main.path))
    throw refusal("unsupported-media-type", "", "This is no .xlsx workbook: save it as one, or save the sheet as CSV.");
  const links = linksOf(archive, main.path);
  const sheets: Sheet[] = [];
  let firstYear: 1900 | 1904 = 1900;
  archive.parse(main.path, {
    open(name, attribute, parent) {
      if (name === "workbookPr" && parent === "workbook" && /^(?:1|true)$/.test(attribute("date1904") ?? ""))
        firstYear = 1904;
      if (name !== "sheet") return;
      const link = links.get(attribute(":id") ?? "");
      if (!link) throw damaged("one of its sheets is missing");
      const isHidden = /hidden/i.test(attribute("state") ?? "");
      if (link.type === "worksheet")
        sheets.push({ name: attribute("name") ?? "", path: isHidden ? undefined : link.path });
      if (sheets.length > MOST_SHEETS)
        throw overLimit("", `The workbook has ${sheets.length} sheets or more`, MOST_SHEETS, "delete some");
    },
  });
  const [strings, styles] = ["sharedStrings", "styles"].map(
    (wanted) => [...links.values()].find(({ type }) => type === wanted)?.path,
  );
  archive.admit([strings, styles, ...sheets.map(({ path }) => path)].flatMap((path) => path ?? []));
  const cells = new CellReader(archive, firstYear, mostHeapBytes);
  if (strings && archive.has(strings)) cells.readStrings(strings);
  if (styles) cells.readStyles(styles);
  return { sheets, cells };
}

function gridOf(lines: Line[], hints: Hints): Grid | undefined {
  const found = findHeader(lines.slice(0, MOST_TITLE_ROWS + 1), hints);
  if (!found) return undefined;
  const below = lines.slice(found.above.length + 1);
  // A row may go on past the last heading, in a column with no name.
  const { cells } = found.header.line;
  for (const line of below) while (cells.length < line.cells.length) cells.push("");
  return { ...found, forEachRow: (visit) => below.forEach(visit) };
}

/** `advice` follows the last fault. */
function inSheet<T>(name: string, work: () => T, advice = ""): T {
  try {
    return work();
  } catch (error) {
    if (!(error instanceof PricingError)) throw error;
    const faults = error.errors.map(({ pointer, detail }) => ({ pointer, detail: `Sheet ${show(name)}: ${detail}` }));
    faults[faults.length - 1].detail += advice;
    throw new PricingError(error.code, faults, undefined, error.setting);
  }
}

export function readWorkbook(
  contents: Uint8Array,
  { maxTrades }: { maxTrades: number },
  reading: Reading = {},
): SheetResponse {
  const { mostHeapBytes = Infinity, onOrigin, headers, tracer } = reading;
  const bytes = bufferOf(contents);
  refuseOldWorkbook(bytes);
  if (!isWorkbook(bytes))
    throw refusal("unsupported-media-type", "", "This is no workbook: give a table of text to readSheet.");
  const hints = hintsFor(reading);
  const archive = new Archive(bytes, Math.min(MOST_INFLATED_BYTES, Math.floor(mostHeapBytes / 4)));
  const { sheets, cells } = open(archive, mostHeapBytes);

  const parts: SheetPart[] = [];
  const tables: TableHeader[] = [];
  const warnings: Warning[] = [];
  const size = { rows: 0, mostHeapBytes };
  for (const { name: sheet, path } of sheets) {
    const passOver = (why: string): number =>
      warnings.push({ code: "sheet-ignored", detail: `Sheet ${show(sheet)} is passed over. ${why}` });
    const lines = path === undefined ? undefined : inSheet(sheet, () => cells.readLines(path));
    if (lines?.length === 0) continue;
    const grid = lines && gridOf(lines, hints.inSheet(sheet));
    if (!grid) passOver(lines ? "No row of it names the columns of a table." : "It is hidden.");
    else if (headers) tables.push({ sheet, ...grid.header.describe() });
    else if (!isMeant(grid.header)) passOver(grid.header.shortfall);
    else {
      const inThis: OnOrigin | undefined = onOrigin && ((part, origin) => onOrigin(part, { ...origin, sheet }));
      const mayBeOther = sheets.length > 1 && !isPlainly(grid.header);
      const advice = mayBeOther ? " If the sheet is not to be read, hide it." : "";
      const part = inSheet(sheet, () => readGrid(grid, maxTrades, size, inThis), advice);
      if (!part) passOver(lackOfRows(grid.header));
      else parts.push({ ...part, name: `sheet ${show(sheet)}` });
      for (const { code, detail } of part?.warnings ?? [])
        warnings.push({ code, detail: `Sheet ${show(sheet)}: ${detail}` });
    }
  }
  if (headers) return { tables, warnings };
  if (parts.length === 0)
    throw tableRefusal(
      ["The workbook has no table to read.", ...warnings.slice(0, 5).map(({ detail }) => detail)].join(" "),
    );
  if (!reading.hints) hints.usage.refuseUnused(hints.all, hints.caller);
  const joined = joinSheets(parts, tracer) as Omit<SheetResponse, "warnings">;
  holdToTrades(joined.deals?.length ?? 0, maxTrades);
  return { ...joined, warnings };
}
