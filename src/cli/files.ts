// Files, read and joined.
import { createReadStream } from "node:fs";
import { resolve } from "node:path";
import { getSystemErrorMap } from "node:util";
import type { Limits } from "../pricer/cost.js";
import { decodeBody, parseJson } from "../schema/json.js";
import { overLimit, PricingError, refusal } from "../schema/problem.js";
import type { Warning } from "../schema/responses.js";
import { isFields, JoinedRequest, type Part } from "../sheets/join.js";
import { readSheet } from "../sheets/read-sheet.js";

export interface Bounds {
  MAX_BODY_BYTES: number;
  limits: Limits;
}

export interface FileWarning extends Warning {
  file: string;
}

/** An opening brace, after any byte-order mark and the zero bytes of UTF-16. */
const JSON_START = /^[\s\0\xef\xbb\xbf\xfe\xff]*\{/;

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
    const { errno = 0, message } = error as NodeJS.ErrnoException;
    throw refusal("invalid-request", "", `It cannot be read: ${getSystemErrorMap().get(errno)?.[1] ?? message}.`);
  }
  if (size > most) throw overLimit("", `It has at least ${size} bytes`, most, "split it, or raise MAX_BODY_BYTES");
  return Buffer.concat(chunks);
}

async function readFile(
  path: string,
  file: string,
  { origins }: JoinedRequest,
  { MAX_BODY_BYTES, limits }: Bounds,
): Promise<{ content: Part["content"]; warnings: Warning[] }> {
  const bytes = await bytesOf(path, MAX_BODY_BYTES);
  if (/\.json$/i.test(path) || JSON_START.test(bytes.toString("latin1", 0, 1000))) {
    const content = parseJson(decodeBody({ bytes, charset: undefined }));
    if (!isFields(content)) throw refusal("invalid-request", "", 'It must hold an object, such as {"deals": [...]}.');
    origins.noteJson(file, content);
    return { content, warnings: [] };
  }
  const onOrigin = (part: object, rows: number[]): void => origins.noteRows(file, part, rows);
  const { warnings, ...content } = readSheet(bytes, limits, { onOrigin });
  return { content, warnings };
}

/** What is most often forgotten, in the command's own terms. Every strip would be refused, one by one, for want of a date. */
function lackOf({ deals, market }: Part["content"]): string | undefined {
  if (!deals) return 'No file holds deals: add a table with a column "quantity".';
  if (!isFields(market) || !market.assets) return "No file holds a market: add a table of futures, or one in JSON.";
  const areStrips = Array.isArray(deals) && deals.length > 0 && deals.every((deal) => !deal?.option);
  return areStrips && !market.valuationDate ? "There is no valuation date: add --date YYYY-MM-DD." : undefined;
}

export async function joinFiles(
  paths: string[],
  flags: Part[],
  bounds: Bounds,
): Promise<{ joined: JoinedRequest; warnings: FileWarning[] }> {
  const joined = new JoinedRequest();
  const all: FileWarning[] = [];
  const seen = new Set<string>();
  for (const path of paths) {
    const file = path === "-" ? "standard input" : path;
    if (seen.has(resolve(path))) throw refusal("invalid-request", "", `${file} is named twice: keep one.`);
    seen.add(resolve(path));
    const { content, warnings } = await readFile(path, file, joined, bounds).catch((error) => {
      if (!(error instanceof PricingError)) throw error;
      const faults = error.errors.map(({ pointer, detail }) => `${file}${pointer && ` at ${pointer}`}: ${detail}`);
      throw new PricingError(
        error.code,
        faults.map((detail) => ({ pointer: "", detail })),
      );
    });
    joined.add({ name: file, content });
    all.push(...warnings.map((warning) => ({ ...warning, file })));
  }
  for (const flag of flags) joined.add(flag);
  const lack = lackOf(joined.request);
  if (lack) throw refusal("invalid-request", "", lack);
  return { joined, warnings: all };
}
