// Files, read and joined.
import { createReadStream } from "node:fs";
import { resolve } from "node:path";
import { getSystemErrorMap } from "node:util";
import type { Limits } from "../pricer/cost.js";
import { decodeBody, parseJson } from "../schema/json.js";
import { overLimit, PricingError, refusal } from "../schema/problem.js";
import { reader } from "../schema/reader.js";
import type { DealsRequest } from "../schema/requests.js";
import { type Warning, warningsSchema } from "../schema/responses.js";
import { asPrevious, isFields, joinSheets, type SheetPart } from "../sheets/join.js";
import { readSheet } from "../sheets/read-sheet.js";
import type { OnOrigin } from "../sheets/table.js";
import { isWorkbook } from "../sheets/text.js";
import type { Flags, InputFile } from "./flags.js";
import type { Origins } from "./origins.js";

export interface Bounds {
  MAX_BODY_BYTES: number;
  limits: Limits;
}

export interface FileWarning extends Warning {
  file: string;
}

/** An opening brace, after any byte-order mark and the zero bytes of UTF-16. */
const JSON_START = /^[\s\0\xef\xbb\xbf\xfe\xff]*\{/;

const readWarnings = reader(warningsSchema);

/** Why a file cannot be read or written, in the system's own words. */
export function causeOf({ errno = 0, message }: NodeJS.ErrnoException): string {
  return getSystemErrorMap().get(errno)?.[1] ?? message;
}

async function bytesOf(path: string, most: number): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let size = 0;
  try {
    for await (const chunk of path === "-" ? process.stdin : createReadStream(path)) {
      size += chunk.length;
      if (size > most) break;
      chunks.push(chunk);
    }
  } catch (error) {
    throw refusal("invalid-request", "", `It cannot be read: ${causeOf(error as Error)}.`);
  }
  if (size > most) throw overLimit("", `It has at least ${size} bytes`, most, "split it, or raise MAX_BODY_BYTES");
  return Buffer.concat(chunks);
}

async function readFile(
  { path, hints }: InputFile,
  name: string,
  origins: Origins,
  bounds: Bounds,
): Promise<SheetPart> {
  const bytes = await bytesOf(path, bounds.MAX_BODY_BYTES);
  if (/\.json$/i.test(path) || JSON_START.test(bytes.toString("latin1", 0, 1000))) {
    const content = parseJson(decodeBody({ bytes, charset: undefined }));
    if (!isFields(content)) throw refusal("invalid-request", "", 'It must hold an object, such as {"deals": [...]}.');
    origins.noteJson(name, content);
    // It may be a saved answer of /v1/sheets.
    return { ...content, name, warnings: readWarnings(content.warnings ?? [], () => "/warnings") };
  }
  const read = isWorkbook(bytes) ? (await import("../sheets/workbook/read.js")).readWorkbook : readSheet;
  const onOrigin: OnOrigin = (part, origin) => origins.noteRows(name, part, origin);
  return { ...read(bytes, bounds.limits, { hints, onOrigin, tracer: origins }), name };
}

function inFile(name: string, error: unknown): unknown {
  if (!(error instanceof PricingError)) return error;
  const faults = error.errors.map(({ pointer, detail }) => `${name}${pointer && ` at ${pointer}`}: ${detail}`);
  return new PricingError(
    error.code,
    faults.map((detail) => ({ pointer: "", detail })),
  );
}

/** What is most often forgotten, in the command's own terms. Every strip would be refused, one by one, for want of a date. */
function lacksOf({ deals, market, previous }: SheetPart, parts: SheetPart[], files: InputFile[]): string[] {
  const areStrips =
    Array.isArray(deals) && deals.length > 0 && deals.every((deal) => !(isFields(deal) && "option" in deal));
  const isClose = previous !== undefined || files.some(({ isPrevious }) => isPrevious);
  return [
    !deals && 'No file holds deals: add a table with a column "quantity".',
    !market?.assets && "No file holds a market: add a table of futures, or one in JSON.",
    areStrips && !market?.valuationDate && "There is no valuation date: add --date YYYY-MM-DD.",
    market?.rate === undefined &&
      !market?.discountFactors &&
      "There is no interest rate: add --rate, as in --rate 4%, or a table of rates.",
    isClose &&
      !parts.some((part) => part.previous?.assets) &&
      "No file holds the last close's market: add --previous FILE.",
    isClose && !previous?.valuationDate && "The last close has no date: add --previous-date YYYY-MM-DD.",
  ].filter((lack) => lack !== false);
}

/** Adds to `warnings` as it goes, since a sheet that was passed over may be why the request is then refused. */
export async function joinFiles(
  flags: Flags,
  bounds: Bounds,
  origins: Origins,
  warnings: FileWarning[],
): Promise<DealsRequest> {
  const parts: SheetPart[] = [];
  const seen = new Set<string>();
  for (const file of flags.files) {
    const name = file.path === "-" ? "standard input" : file.path;
    const key = `${file.isPrevious} ${resolve(file.path)}`;
    if (seen.has(key)) throw refusal("invalid-request", "", `${name} is named twice: keep one.`);
    seen.add(key);
    if (flags.xlsx !== undefined && resolve(flags.xlsx) === resolve(file.path))
      throw refusal("invalid-request", "", `--xlsx would write over ${name}: give the results another name.`);
    const read = await readFile(file, name, origins, bounds).catch((error) => Promise.reject(inFile(name, error)));
    const part = file.isPrevious ? asPrevious(read) : read;
    parts.push(part);
    for (const warning of part.warnings ?? []) warnings.push({ ...warning, file: name });
  }
  flags.checkHints();
  const request = joinSheets([...parts, ...flags.parts], origins);
  const faults = lacksOf(request, parts, flags.files).map((detail) => ({ pointer: "", detail }));
  if (faults.length > 0) throw new PricingError("invalid-request", faults);
  origins.request = request;
  return request;
}
