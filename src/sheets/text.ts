// A saved table's bytes as text.
import { isUtf8 } from "node:buffer";
import { decodeBody } from "../schema/json.js";
import { refusal } from "../schema/problem.js";
import { tableRefusal } from "./cell.js";

/** How a zip file begins, and how Excel's older format does, which is also that of a workbook with a password. */
const ZIP = "504b0304";
const OLD_WORKBOOK = "d0cf11e0";
/** A byte-order mark, or the zero byte of UTF-16: `decodeBody` goes by these. */
const MARKED = /^(?:efbb|fffe|feff|00|..00)/;
/** Runs of bytes that text in windows-1252 hardly ever has: a character in UTF-8, or a word in another script's code page. */
const FOREIGN_RUN = /[\xc2-\xdf][\x80-\xbf]|[\xe0-\xf4][\x80-\xbf]{2}|[\x80-\xff]{4}/;

/** Bytes that are not UTF-8 are windows-1252, unless that would garble a name, or read one as two. */
function undeclaredCharset(bytes: Buffer): string {
  if (isUtf8(bytes)) return "utf-8";
  const raw = bytes.toString("latin1");
  const at = raw.search(FOREIGN_RUN);
  if (at < 0) return "windows-1252";
  let line = 1;
  for (let end = raw.indexOf("\n"); end >= 0 && end < at; end = raw.indexOf("\n", end + 1)) line++;
  throw tableRefusal(
    `The file's encoding is not all UTF-8, and line ${line} does not look like windows-1252: save it as CSV UTF-8.`,
  );
}

export function bufferOf(bytes: unknown): Buffer {
  if (!(bytes instanceof Uint8Array)) throw tableRefusal("A table must be text or bytes: pass the file's contents.");
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.length);
}

export function isWorkbook(bytes: Uint8Array): boolean {
  return [ZIP, OLD_WORKBOOK].includes(bufferOf(bytes).toString("hex", 0, 4));
}

export function refuseOldWorkbook(bytes: Buffer): void {
  if (bytes.toString("hex", 0, 4) !== OLD_WORKBOOK) return;
  const detail =
    "This is an old .xls workbook, or one with a password: save it as .xlsx with none, or save the sheet as CSV.";
  throw refusal("unsupported-media-type", "", detail);
}

export function textOf(table: Uint8Array | string, charset: string | undefined): string {
  if (typeof table === "string") return table;
  const bytes = bufferOf(table);
  refuseOldWorkbook(bytes);
  if (isWorkbook(bytes))
    throw refusal(
      "unsupported-media-type",
      "",
      "This is a workbook: give it to readWorkbook, or save the sheet as CSV.",
    );
  const isMarked = MARKED.test(bytes.toString("hex", 0, 4));
  return decodeBody({ bytes, charset: charset ?? (isMarked ? undefined : undeclaredCharset(bytes)) });
}
