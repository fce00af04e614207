// A priced book as tables: what a workbook has a sheet for, and what CSV gives one of.
import type {
  DealPeriod,
  DealResult,
  DealsResponse,
  DealsScenario,
  DealsTotal,
  FailedDeal,
  HedgeRow,
  PricedDeal,
} from "../schema/deal-responses.js";
import { overLimit, refusal } from "../schema/problem.js";
import { type Bucket, greeksSchema, type Warning } from "../schema/responses.js";
import { TABLE_NAMES, type TableName } from "../schema/sheet.js";
import { spellDate } from "../schema/spellings.js";
import { isFields } from "./join.js";

export type Value = string | number | null | undefined;

/** How a workbook shows a column. In one of dates, a number is years from valuation. */
export type Format = "text" | "date" | "money" | "price" | "amount" | "count";

export interface ResultTable {
  columns: { name: string; format: Format }[];
  /** Made one at a time, so that a writer can stop. */
  rows(): Iterable<Value[]>;
}

/** What the answer itself does not hold. */
export interface Context {
  /** For its dates. */
  request?: unknown;
  /** The cells of a deal's own table that pricing does not use. */
  unreadOf?(position: number): Map<string, Value> | undefined;
  /** From reading the files. */
  warnings?: (Warning & { file: string })[];
  /** A warning's words, in the caller's own terms. */
  reword?(warning: Warning): string;
}

type Field<R> = [name: string, format: Format, read: (record: R) => Value];

const GREEKS = Object.keys(greeksSchema.shape);
/** Each asset and each pair has columns of its own, so a table can be far larger than the JSON that it comes from. */
const MOST_CELLS = 5_000_000;

function table<R>(records: () => Iterable<R>, fields: Field<R>[]): ResultTable {
  return {
    columns: fields.map(([name, format]) => ({ name, format })),
    *rows() {
      for (const record of records()) yield fields.map(([, , read]) => read(record));
    },
  };
}

/** Those of the fields that some record has. */
function given<R>(records: R[], ...fields: Field<R>[]): Field<R>[] {
  return fields.filter(([, , read]) => records.some((record) => read(record) != null));
}

/** Each number under a Greek, named by its path: `delta.WTI`, `gamma.WTI.RBOB`, `buckets.delta.WTI.2027-04`. */
export function flatten(name: string, part: unknown): [string, number][] {
  if (typeof part === "number") return [[name, part]];
  if (Array.isArray(part))
    return part.map(({ contract, date, value }: Bucket) => [`${name}.${contract ?? date}`, value]);
  return Object.entries(part ?? {}).flatMap(([key, inner]) => flatten(name ? `${name}.${key}` : key, inner));
}

/** A column for each figure that any record has, by its first name in `order` and then by the alphabet. */
function figures<R>(records: R[], partOf: (record: R) => unknown, order: string[], format: Format): Field<R>[] {
  const names = new Set<string>();
  for (const record of records) for (const [name] of flatten("", partOf(record))) names.add(name);
  const cells = names.size * records.length;
  if (cells > MOST_CELLS)
    throw overLimit("/greeks", `As a table they take ${cells} cells`, MOST_CELLS, "ask for fewer, or for JSON");
  let last: { record: R; values: Map<string, number> } | undefined;
  const figureOf = (record: R, name: string): Value => {
    if (last?.record !== record) last = { record, values: new Map(flatten("", partOf(record))) };
    return last.values.get(name);
  };
  return order
    .flatMap((first) => [...names].filter((name) => name.split(".")[0] === first).sort())
    .map((name) => [name, format, (record) => figureOf(record, name)]);
}

export function isPriced(result: DealResult): result is PricedDeal {
  return !("error" in result);
}

/** A deal, priced or not, with its place in the book. */
type Entry = Partial<Omit<PricedDeal, "id">> & {
  id: DealResult["id"];
  position: number;
  error?: { code: string; detail: string };
};

function entriesOf({ results }: DealsResponse): Entry[] {
  return results.map((result, position) => ({ ...result, position }));
}

const ID: Field<Entry> = ["id", "text", ({ id }) => id];
const BOOK: Field<Entry> = ["book", "text", ({ book }) => book];

function inWords({ code, detail }: { code: string; detail: string }): string {
  return `${code}: ${detail}`;
}

/** The caller's own columns by heading, each with a cell for every deal. */
export function unreadColumns(deals: number, { unreadOf }: Context): Map<string, Value[]> {
  const columns = new Map<string, Value[]>();
  for (let position = 0; position < deals; position++)
    for (const [heading, value] of unreadOf?.(position) ?? []) {
      const cells = columns.get(heading) ?? [];
      cells[position] = value;
      columns.set(heading, cells);
    }
  return columns;
}

/** One with the name of one of ours is marked. */
function unreadFields(deals: number, ours: Field<Entry>[], context: Context): Field<Entry>[] {
  return [...unreadColumns(deals, context)].map(([heading, cells]) => [
    ours.some(([name]) => name.toLowerCase() === heading.toLowerCase()) ? `${heading} (as booked)` : heading,
    cells.every((cell) => /^(?:\d{4}-\d\d-\d\d)?$/.test(String(cell))) ? "date" : "text",
    ({ position }) => cells[position],
  ]);
}

/** In CSV the columns up to `error` keep their places, for programs that count them. */
function deals(response: DealsResponse, context: Context, isCsv: boolean): ResultTable {
  const entries = entriesOf(response);
  const worth: Field<Entry>[] = [
    ["value", "money", ({ value }) => value],
    ["errorEstimate", "money", ({ errorEstimate }) => errorEstimate],
  ];
  const strike: Field<Entry> = ["strike", "price", (deal) => deal.strike];
  const greeks = figures(entries, (deal) => deal.greeks, GREEKS, "amount");
  const notes: Field<Entry>[] = [
    ["warnings", "text", ({ warnings }) => warnings?.map(inWords).join(" | ")],
    ["error", "text", ({ error }) => error && inWords(error)],
  ];
  const smileError: Field<Entry> = ["smileError", "money", (deal) => deal.smileError];
  const unread = unreadFields(entries.length, [ID, BOOK, ...worth, smileError, strike, ...greeks, ...notes], context);
  const fields = isCsv
    ? [ID, BOOK, ...worth, strike, ...greeks, ...notes, ...unread]
    : [ID, ...given(entries, BOOK), ...worth, ...given(entries, smileError, strike), ...greeks, ...unread, ...notes];
  return table(() => entries, fields);
}

/** A sum over deals. The first is of all, and has no figures if it lacks one that failed. */
export type Group = Partial<DealsTotal> & { group: string; name?: string };

function groupsOf({ total, books }: DealsResponse): Group[] {
  return [{ group: "all", ...total }, ...Object.entries(books).map(([name, sum]) => ({ group: "book", name, ...sum }))];
}

const GROUP: Field<Group>[] = [
  ["group", "text", ({ group }) => group],
  ["name", "text", ({ name }) => name],
];

function dateAt(request: unknown, ...path: string[]): Value {
  const text = path.reduce((inner, key) => (isFields(inner) ? inner[key] : undefined), request);
  return typeof text === "string" ? spellDate(text.trim()) : undefined;
}

function summary(response: DealsResponse, { request }: Context): ResultTable {
  const groups = groupsOf(response);
  return table(
    () => groups,
    [
      ["valuationDate", "date", () => dateAt(request, "market", "valuationDate")],
      ...GROUP,
      ["value", "money", ({ value }) => value],
      ["errorEstimate", "money", ({ errorEstimate }) => errorEstimate],
      ...given(groups, ["smileError", "money", ({ smileError }) => smileError]),
      ...figures(groups, ({ greeks }) => greeks, GREEKS, "amount"),
      ["priced", "count", ({ group }) => (group === "all" ? response.priced : undefined)],
      ["failed", "count", ({ group }) => (group === "all" ? response.failed : undefined)],
    ],
  );
}

/** A row for each item of each parent, which starts with the parent's own fields. */
function nested<P, C>(
  parents: P[],
  own: Field<P>[],
  itemsOf: (parent: P) => C[] | undefined,
  fields: Field<C>[],
): ResultTable {
  return {
    columns: [...own, ...fields].map(([name, format]) => ({ name, format })),
    *rows() {
      for (const parent of parents)
        for (const item of itemsOf(parent) ?? [])
          yield [...own.map(([, , read]) => read(parent)), ...fields.map(([, , read]) => read(item))];
    },
  };
}

/** Fields that are read by their names. */
function named<R>(formats: { [Name in keyof R & string]?: Format }): Field<R>[] {
  return Object.entries(formats).map(([name, format]) => [
    name,
    format as Format,
    (record) => record[name as keyof R] as Value,
  ]);
}

function periods(response: DealsResponse): ResultTable {
  const entries = entriesOf(response);
  return nested(
    entries,
    [ID, ...given(entries, BOOK)],
    (deal) => deal.periods,
    named<DealPeriod>({
      from: "date",
      to: "date",
      payment: "date",
      quantity: "amount",
      average: "price",
      cashFlow: "money",
      value: "money",
    }),
  );
}

function hedge(response: DealsResponse): ResultTable {
  const fields = named<HedgeRow>({ asset: "text", contract: "text", delta: "amount", lots: "amount" });
  return nested(groupsOf(response), GROUP, (group) => group.hedge, fields);
}

function scenarios({ scenarios: all = [], results }: DealsResponse): ResultTable {
  const names = new Set(all.flatMap(({ books }) => Object.keys(books)));
  const byDeal = all.some(({ changes }) => changes) ? results : [];
  return table<DealsScenario>(
    () => all,
    [
      ...named<DealsScenario>({ id: "text", change: "money", failed: "count" }),
      ...[...names].map(
        (name): Field<DealsScenario> => [
          `book.${name}`,
          "money",
          ({ books }) => (Object.hasOwn(books, name) ? books[name] : undefined),
        ],
      ),
      ...byDeal.map(
        ({ id }, k): Field<DealsScenario> => [`deal.${id ?? k + 1}`, "money", ({ changes }) => changes?.[k]],
      ),
    ],
  );
}

interface Note {
  kind: "warning" | "refusal";
  file?: string;
  scenario?: Value;
  deal?: Value;
  code: string;
  detail: string;
}

function* notesOf(response: DealsResponse, { warnings = [], reword }: Context): Generator<Note> {
  const warned = (warning: Warning): Note => ({
    kind: "warning",
    code: warning.code,
    detail: reword?.(warning) ?? warning.detail,
  });
  const refused = ({ id, error }: FailedDeal): Note => ({
    kind: "refusal",
    deal: id,
    code: error.code,
    detail: error.detail,
  });
  for (const result of response.results) if (!isPriced(result)) yield refused(result);
  for (const warning of warnings) yield { ...warned(warning), file: warning.file };
  for (const { id, warnings } of response.results.filter(isPriced))
    for (const warning of warnings) yield { ...warned(warning), deal: id };
  for (const { id, errors = [], warnings } of response.scenarios ?? []) {
    for (const failed of errors) yield { ...refused(failed), scenario: id };
    for (const warning of warnings) yield { ...warned(warning), scenario: id };
  }
}

function warnings(response: DealsResponse, context: Context): ResultTable {
  const fields = named<Note>({
    kind: "text",
    file: "text",
    scenario: "text",
    deal: "text",
    code: "text",
    detail: "text",
  });
  return table(() => notesOf(response, context), fields);
}

const TABLES: Record<TableName, (response: DealsResponse, context: Context, isCsv: boolean) => ResultTable> = {
  summary,
  deals,
  periods,
  paid: periods,
  hedge,
  profit: periods,
  scenarios,
  warnings,
};

export function resultTable(response: DealsResponse, name: TableName, context: Context, isCsv: boolean): ResultTable {
  return TABLES[name](response, context, isCsv);
}

/** The tables that an answer has something for. Every answer has a summary, deals and warnings, though those be none. */
export function tablesIn(response: DealsResponse): TableName[] {
  const priced = response.results.filter(isPriced);
  const holds: Partial<Record<TableName, boolean>> = {
    periods: priced.some((deal) => deal.periods),
    paid: false,
    hedge: groupsOf(response).some((group) => group.hedge),
    profit: false,
    scenarios: response.scenarios !== undefined,
  };
  return TABLE_NAMES.filter((name) => holds[name] ?? true);
}

/** The switch that a table turns on, and the fields of which it needs one. */
const WANTS: Partial<Record<TableName, { turnsOn?: string; needs?: string[] }>> = {
  periods: { turnsOn: "periods" },
  paid: { turnsOn: "periods", needs: ["paidSince", "previous"] },
  hedge: { turnsOn: "hedge" },
  profit: { needs: ["previous"] },
  scenarios: { needs: ["scenarios"] },
};

/** The request whose answer holds a table. It has not been checked yet. */
export function requestFor<Request>(name: TableName | undefined, request: Request): Request {
  const { turnsOn, needs } = (name && WANTS[name]) || {};
  if (!isFields(request)) return request;
  if (needs?.every((field) => request[field] == null))
    throw refusal("invalid-request", `/${needs[0]}`, `The table "${name}" needs ${needs.join(" or ")}: add it.`);
  return turnsOn ? { ...request, [turnsOn]: true } : request;
}
