// Which format a caller wants its answer in, and the headers that name it.
import type { FastifyReply } from "fastify";
import { refusal } from "../schema/problem.js";
import { type TableName, WORKBOOK_TYPE } from "../schema/sheet.js";
import { tableOf } from "../sheets/query.js";
import type { Options } from "../workers/tasks.js";

type Output = Options["output"];

const JSON_HEADERS = { "content-type": "application/json; charset=utf-8" };
const CSV_HEADERS = { "content-type": "text/csv; charset=utf-8" };
const WORKBOOK_HEADERS = {
  "content-type": WORKBOOK_TYPE,
  "content-disposition": 'attachment; filename="results.xlsx"',
};

/** The weight that an Accept or Accept-Encoding header gives to the first of `names` that it has. */
export function weightOf(header: string | undefined, ...names: string[]): number {
  const items = header?.toLowerCase().split(",") ?? [];
  const item = names.map((name) => items.find((one) => one.split(";")[0].trim() === name)).find(Boolean);
  return item ? Number(/;\s*q=([^;]*)/.exec(item)?.[1] ?? 1) : 0;
}

/**
 * What to write of a book of deals. It is JSON, unless the caller names a table, or rates CSV or a workbook higher. A route
 * that has no JSON gives the table to write in its place.
 */
export function outputOf(reply: FastifyReply, inPlaceOfJson?: TableName): Output {
  const { headers, query } = reply.header("vary", "accept").request;
  const weight = (...types: string[]): number => weightOf(headers.accept, ...types);
  const beatsJson = (own: number): boolean =>
    inPlaceOfJson ? own > 0 : own > weight("application/json") && own >= weight("application/*", "*/*");
  const [csv, workbook] = [weight("text/csv", "text/*"), weight(WORKBOOK_TYPE)];
  const table = tableOf(query);
  if (workbook <= csv || !beatsJson(workbook)) return table ?? (beatsJson(csv) ? "deals" : inPlaceOfJson);
  if (!table) return "workbook";
  throw refusal("invalid-request", "", "A workbook has every table: leave out ?table=, or send Accept: text/csv.");
}

export function headersOf(output: Output): Record<string, string> {
  if (!output) return JSON_HEADERS;
  return output === "workbook" ? WORKBOOK_HEADERS : CSV_HEADERS;
}
