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
  Profit,
} from "../schema/deal-responses.js";
import { refusal } from "../schema/problem.js";
import { greeksSchema, type Warning } from "../schema/responses.js";
import { TABLE_NAMES, type TableName } from "../schema/sheet.js";
import { spellDate } from "../schema/spellings.js";
import { isFields } from "./join.js";
import { type Field, figures, given, named, nested, type ResultTable, table, type Value } from "./result-table.js";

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

const GREEKS = Object.keys(greeksSchema.shape);
/** From the opening value on, in the order in which they add up. */
const PROFIT: (keyof Profit)[] = ["opening", "new", "time", "price", "volatility", "correlation", "rate", "profit"];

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

const ID = named<Entry>({ id: "text" });
const LABELS = named<Entry>({ book: "text", counterparty: "text" });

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
  const some = (formats: Parameters<typeof named<Entry>>[0]): Field<Entry>[] => given(entries, named<Entry>(formats));
  const worth = named<Entry>({ value: "money", errorEstimate: "money" });
  const greeks = figures(entries, "greeks", GREEKS, "amount");
  const notes: Field<Entry>[] = [
    ["warnings", "text", ({ warnings }) => warnings?.map(inWords).join(" | ")],
    ["error", "text", ({ error }) => error && inWords(error)],
  ];
  const ours = isCsv
    ? [
        ID,
        LABELS.slice(0, 1),
        worth,
        named<Entry>({ strike: "price" }),
        greeks,
        notes,
        some({ counterparty: "text", settled: "money" }),
      ]
    : [
        ID,
        given(entries, LABELS),
        worth,
        some({ smileError: "money", settled: "money", strike: "price" }),
        greeks,
        notes,
      ];
  // In a sheet, the long texts come last.
  const fields = ours.toSpliced(isCsv ? ours.length : -1, 0, unreadFields(entries.length, ours.flat(), context));
  return table(() => entries, fields.flat());
}

function periods(list: "periods" | "paid", response: DealsResponse): ResultTable {
  const entries = entriesOf(response);
  const fields = named<DealPeriod>({
    ...{ month: "text", from: "date", to: "date", payment: "date", quantity: "amount", average: "price" },
    ...(list === "paid" ? { cashFlow: "money" } : { fixed: "count", cashFlow: "money", value: "money" }),
  });
  return nested(entries, [...ID, ...given(entries, LABELS)], (deal) => deal[list], fields);
}

function profit(response: DealsResponse): ResultTable {
  const entries = entriesOf(response);
  const closing = named<Entry>({ settled: "money", value: "money" });
  return table(
    () => entries,
    [...ID, ...given(entries, LABELS), ...figures(entries, "pnl", PROFIT, "money"), ...closing],
  );
}

/** A sum over deals. The first is of all, and has no figures if it lacks one that failed. */
type Group = Partial<DealsTotal> & { group: string; name?: string; priced?: number; failed?: number };

function groupsOf({ total, books, counterparties = {}, priced, failed }: DealsResponse): Group[] {
  const each = (group: string, sums: Record<string, DealsTotal>): Group[] =>
    Object.entries(sums).map(([name, sum]) => ({ group, name, ...sum }));
  return [{ group: "all", ...total, priced, failed }, ...each("book", books), ...each("counterparty", counterparties)];
}

const GROUP = named<Group>({ group: "text", name: "text" });

function dateAt(request: unknown, ...path: string[]): Value {
  const text = path.reduce((inner, key) => (isFields(inner) ? inner[key] : undefined), request);
  return typeof text === "string" ? spellDate(text.trim()) : undefined;
}

function summary(response: DealsResponse, { request }: Context): ResultTable {
  const groups = groupsOf(response);
  const fields: Field<Group>[] = [
    ["valuationDate", "date", () => dateAt(request, "market", "valuationDate")],
    ...given(groups, [
      ["since", "date", () => dateAt(request, "previous", "valuationDate") ?? dateAt(request, "paidSince")],
    ]),
    ...GROUP,
    ...figures(groups, "pnl", PROFIT, "money"),
    ...given(groups, named<Group>({ settled: "money" })),
    ...named<Group>({ value: "money", errorEstimate: "money" }),
    ...given(groups, named<Group>({ smileError: "money" })),
    ...figures(groups, "greeks", GREEKS, "amount"),
    ...named<Group>({ priced: "count", failed: "count" }),
  ];
  return table(() => groups, fields);
}

function hedge(response: DealsResponse): ResultTable {
  const fields = named<HedgeRow>({ asset: "text", contract: "text", delta: "amount", lots: "amount" });
  return nested(groupsOf(response), GROUP, (group) => group.hedge, fields);
}

function scenarios({ scenarios: all = [], results }: DealsResponse): ResultTable {
  const byLabel = (label: string, field: "books" | "counterparties"): Field<DealsScenario>[] =>
    [...new Set(all.flatMap((scenario) => Object.keys(scenario[field] ?? {})))].map((name) => [
      `${label}.${name}`,
      "money",
      ({ [field]: changes = {} }) => (Object.hasOwn(changes, name) ? changes[name] : undefined),
    ]);
  const byDeal = (all.some(({ changes }) => changes) ? results : []).map(
    ({ id }, k): Field<DealsScenario> => [`deal.${id ?? k + 1}`, "money", ({ changes }) => changes?.[k]],
  );
  const own = named<DealsScenario>({ id: "text", change: "money", failed: "count" });
  return table(
    () => all,
    [...own, ...byLabel("book", "books"), ...byLabel("counterparty", "counterparties"), ...byDeal],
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
  for (const warning of response.warnings ?? []) yield warned(warning);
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
  periods: (response) => periods("periods", response),
  paid: (response) => periods("paid", response),
  hedge,
  profit,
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
    paid: priced.some((deal) => deal.paid),
    hedge: groupsOf(response).some((group) => group.hedge),
    profit: priced.some((deal) => deal.pnl),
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
