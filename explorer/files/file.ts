// One file of the user's, and how it is read. What a person says of its columns is kept for the next file like it.
import { visit } from "jsonc-parser";
import { isFields, type SheetPart } from "../../src/sheets/join.js";
import { type Api, messageOf, Refusal } from "../api.js";
import { fromBase64, toBase64 } from "../request/link.js";
import { parseRequest } from "../request/text.js";
import { keep, recall } from "../storage.js";
import type { SheetOptions, TableHeader } from "../types.js";

/** Plain data, so that the tab can keep it over a reload. */
export interface UserFile {
  name: string;
  /** In base64. Undefined if the browser could not load it. */
  bytes?: string;
  /** Whether it holds the market of the last close. */
  isPrevious: boolean;
  /** Pasted cells have no name to know them by. */
  isPasted?: boolean;
  options: SheetOptions;
  /** Each table's headings, as they are found with no options. Undefined until the service has seen the file. */
  layouts?: string[][];
  /** Whether its options came from an earlier file. */
  isRecalled?: boolean;
  tables: TableHeader[];
  /** Undefined if it was not read. */
  part?: SheetPart;
  faults: string[];
}

/** A browser would stall on more, and a service takes less. */
const MOST_BYTES = 2 ** 25;
const MONTH =
  /(?<![a-z])(?:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)(?:uary|ruary|ch|il|e|y|ust|t|tember|ober|ember)?(?![a-z])/g;

export const isJson = ({ name }: UserFile): boolean => /\.json$/i.test(name);

/**
 * A heading means the same in every table with those headings. The other options go by the file's name too, less any
 * date in it: one publisher's files for WTI and for Brent differ in nothing else.
 */
export function memoryKeys({ name, isPasted, layouts = [] }: UserFile): { ofTables: string[]; ofFile?: string } {
  const stem = name
    .toLowerCase()
    .replace(MONTH, "")
    .replace(/\d\d+|[\s._-]+/g, "");
  return {
    ofTables: layouts.map((headings) => `columns ${JSON.stringify(headings)}`),
    ofFile: isPasted ? undefined : `options ${JSON.stringify([stem, layouts])}`,
  };
}

export function remember(file: UserFile): void {
  const { columns = {}, ...rest } = file.options;
  const { ofTables, ofFile } = memoryKeys(file);
  for (const [k, key] of ofTables.entries()) {
    const own = Object.entries(columns).filter(([heading]) => file.layouts?.[k].includes(heading));
    keep("browser", key, own);
  }
  if (ofFile) keep("browser", ofFile, rest);
}

function recalled(file: UserFile): SheetOptions {
  const { ofTables, ofFile } = memoryKeys(file);
  const columns = ofTables.flatMap((key) => recall<[string, string][]>("browser", key) ?? []);
  return { ...(ofFile && recall<SheetOptions>("browser", ofFile)), columns: Object.fromEntries(columns) };
}

/** The options in words, such as `Floor: buy put`. */
export function optionsInWords({ set = {}, columns = {}, ...single }: SheetOptions): string[] {
  const given = [set, columns].flatMap((pairs) => Object.entries(pairs));
  return [...given, ...Object.entries(single).filter(([, value]) => value)].map(
    ([name, value]) => `${name}: ${value || "pass over"}`,
  );
}

function readJson(bytes: Uint8Array): SheetPart {
  const text = new TextDecoder().decode(bytes);
  const part = parseRequest(text);
  if (!isFields(part)) throw new Error("This JSON is no part of a request: it must be an object.");
  // The service would refuse a field that is given twice, but parsing has kept only the second.
  const open: Set<string>[] = [];
  visit(text, {
    onObjectBegin: () => void open.push(new Set()),
    onObjectEnd: () => void open.pop(),
    onObjectProperty(field, _offset, _length, line) {
      if (open.at(-1)?.has(field)) throw new Error(`Line ${line + 1} gives "${field}" a second time: keep one.`);
      open.at(-1)?.add(field);
    },
  });
  return { ...part, warnings: [] };
}

export async function load(file: File, how: Pick<UserFile, "isPrevious" | "isPasted">): Promise<UserFile> {
  const buffer = file.size > MOST_BYTES ? undefined : await file.arrayBuffer().catch(() => undefined);
  const bytes = buffer && toBase64(new Uint8Array(buffer));
  const faults = buffer ? [] : ["It is a folder, or over 32 MB, or has been moved: bring a file of tables."];
  return { name: file.name, bytes, ...how, options: {}, tables: [], faults };
}

/** Fills in what the file holds, or why it is not read. */
export async function read(api: Api, file: UserFile): Promise<void> {
  if (file.bytes === undefined) return;
  const bytes = fromBase64(file.bytes);
  const headersBy = async (options: SheetOptions): Promise<TableHeader[]> =>
    (await api.sheet(bytes, { ...options, headers: true })).tables ?? [];
  try {
    if (!isJson(file) && !file.layouts) {
      file.layouts = (await headersBy({})).map(({ headings }) => headings.map(({ heading }) => heading));
      file.options = recalled(file);
      file.isRecalled = optionsInWords(file.options).length > 0;
    }
    if (!isJson(file)) file.tables = await headersBy(file.options);
    file.part = isJson(file) ? readJson(bytes) : await api.sheet(bytes, file.options);
    file.faults = [];
  } catch (error) {
    const problem = error instanceof Refusal ? error.problem : undefined;
    file.part = undefined;
    file.faults =
      problem?.code === "unauthorized"
        ? ["Enter your key in the Key box, at the top of the page."]
        : (problem?.errors.map(({ detail }) => detail) ?? [messageOf(error)]);
  }
}
