// The arguments of `price`.
import { existsSync } from "node:fs";
import { basename } from "node:path";
import { parseArgs } from "node:util";
import { calendarDate } from "../schema/common.js";
import { marketSchema, rateSchema } from "../schema/market.js";
import { PricingError, refusal } from "../schema/problem.js";
import { TABLE_NAMES, type TableName } from "../schema/sheet.js";
import { type Column, column, date, number, readAlone } from "../sheets/column.js";
import { type Hint, Hints, pairOf, readOptions, Usage, withOwn } from "../sheets/hints.js";
import type { SheetPart } from "../sheets/join.js";
import { tableNamed } from "../sheets/query.js";

export const HELP = `Usage: asian-basket-pricer price FILE... [options]

Joins the files into one request for /v1/deals, and prices it. A file is a workbook (.xlsx); a table of deals, futures,
an option chain, fixings or rates, saved as CSV; or any part of the request, as JSON. - is standard input.

  asian-basket-pricer price book.csv curve.csv --date 2026-12-21 --rate 4% --hedge

The market:
  --date DATE             The valuation date
  --rate R                The continuous zero rate, as 4% or 0.04
  --correlation C         Between every two assets, from -1 to 1

What a table leaves out. Each applies to every table that can use it, or after FILE: or SHEET: to that one alone:
  ASSET=FILE              In place of FILE: the asset that it is about, as in WTI=prices.csv
  --set COLUMN=VALUE      Fills a column that a table lacks, or its empty cells: --set curve.csv:product=NYMEX:CL
  --column HEADING=NAME   Reads a heading as one of our columns: --column "Floor=buy put". With no NAME, passes it over
  --dates ORDER           day-first or month-first, where no cell settles it
  --decimal MARK          . or , where no cell settles it

What to add:
  --hedge                 The lots by contract
  --periods               Each deal's periods, and its payments since the last close
  --greeks                The Greeks
  --by-deal               Each deal's change under each scenario
  --partial               Totals, even where they lack a deal that failed
  --quick                 Interpolates a large book, to within 1 bp of its options' notional

The close:
  --paid-since DATE       The cash settled from that day up to yesterday
  --previous FILE         A file of the last close's market, once for each: explains the profit since then
  --previous-date DATE    That market's date. It shares today's fixings, rate and correlation, unless it has its own
  --previous-rate R, --previous-correlation C

The results:
  --xlsx FILE             Also writes a workbook, with a sheet for each thing that the answer holds
  --table NAME            In place of the report, one of those as CSV: ${TABLE_NAMES.join(", ")}
  --csv                   The same as --table deals
  --json                  In place of the report, the answer of /v1/deals

  --server URL            Prices on that service, with the key in PRICER_API_KEY

It uses every core, or WORKERS of them. A book's size has no limit unless a MAX_ variable sets one.
The exit status is 1 if a deal failed or a file was refused.`;

const DATE = column("date", date("date"), calendarDate);
const RATE = column("rate", number("share"), rateSchema);
const CORRELATION = column("correlation", number("share"), marketSchema.shape.correlation);

/** The flags that take what a cell does, and the field of the request that each gives. */
const VALUES: Record<string, [Column, ...path: string[]]> = {
  date: [DATE, "market", "valuationDate"],
  rate: [RATE, "market", "rate"],
  correlation: [CORRELATION, "market", "correlation"],
  "paid-since": [DATE, "paidSince"],
  "previous-date": [DATE, "previous", "valuationDate"],
  "previous-rate": [RATE, "previous", "rate"],
  "previous-correlation": [CORRELATION, "previous", "correlation"],
};
const SWITCHES = {
  hedge: "hedge",
  periods: "periods",
  greeks: "greeks",
  "by-deal": "byDeal",
  byDeal: "byDeal",
  partial: "partial",
  quick: "quick",
};
const HINTS = { set: "set", column: "columns", columns: "columns", dates: "dates", decimal: "decimal" } as const;

/** The flag that gives the field at a pointer. */
export function flagAt(pointer: string): string | undefined {
  return Object.entries(VALUES).find(([, [, ...path]]) => pointer === `/${path.join("/")}`)?.[0];
}

export interface InputFile {
  path: string;
  isPrevious: boolean;
  hints: Hints;
}

export interface Flags {
  files: InputFile[];
  /** Refuses an option that has fitted none of the files, once all are read. */
  checkHints(): void;
  /** What the flags add to the request. */
  parts: SheetPart[];
  /** What standard output gets. */
  output: "report" | "json" | TableName;
  xlsx?: string;
  server?: string;
}

type Values = Record<string, string[] | boolean | undefined>;

function misuse(detail: string): PricingError {
  return refusal("invalid-request", "", detail);
}

function parse(args: string[]): { positionals: string[]; values: Values } {
  const withValues = [...Object.keys({ ...VALUES, ...HINTS }), "previous", "table", "xlsx", "server"];
  const options = Object.fromEntries([
    ...withValues.map((name) => [name, { type: "string", multiple: true }]),
    ...[...Object.keys(SWITCHES), "json", "csv"].map((name) => [name, { type: "boolean" }]),
    ["help", { type: "boolean", short: "h" }],
  ]);
  // parseArgs takes the -0.3 of `--correlation -0.3` for a flag. No argument can hold a NUL.
  const joined = args.join("\0").replace(/(?<=^|\0)(--(?:previous-)?(?:rate|correlation))\0(?=-[\d.])/g, "$1=");
  try {
    return parseArgs({ args: joined ? joined.split("\0") : [], options, allowPositionals: true }) as ReturnType<
      typeof parse
    >;
  } catch (error) {
    throw misuse(`${(error as Error).message.split(/\.\s/)[0]}: see price --help.`);
  }
}

function textsOf(values: Values, flag: string): string[] {
  return (values[flag] ?? []) as string[];
}

function oneOf(values: Values, flag: string): string | undefined {
  const [text, other] = new Set(textsOf(values, flag));
  if (other !== undefined) throw misuse(`--${flag} is given twice: keep one.`);
  if (text === "") throw misuse(`--${flag} is empty: see price --help.`);
  return text;
}

function outputOf(values: Values): Flags["output"] {
  const table = oneOf(values, "table");
  const wanted = [values.json && "json", values.csv && "deals", table && tableNamed(table)];
  const [output = "report", other] = new Set(wanted.filter(Boolean) as Flags["output"][]);
  if (other) throw misuse("Only one of --json, --csv and --table can be printed: keep one, or use --xlsx.");
  return output;
}

/** A file may have an equals sign in its name. */
function fileOf(argument: string): { path: string; asset?: string } {
  const [, asset, path] = (!existsSync(argument) && /^([^=]+)=(.+)$/s.exec(argument)) || [];
  return asset ? { path, asset } : { path: argument };
}

function hintOf(flag: keyof typeof HINTS, text: string): Hint {
  const option = HINTS[flag];
  try {
    if (option === "dates" || option === "decimal")
      return { option, value: readOptions({ [option]: text })[option] ?? "" };
    const [name, value] = pairOf(option, text);
    return { option, name, value };
  } catch (error) {
    throw error instanceof PricingError ? misuse(`--${flag}: ${error.errors[0].detail}`) : error;
  }
}

/** The files, each with its hints; the hints for all files; and every hint that was given. */
function readFiles(
  positionals: string[],
  values: Values,
  usage: Usage,
): { files: InputFile[]; shared: Hint[]; all: Hint[] } {
  const named = [...positionals, ...textsOf(values, "previous")].map(fileOf).map(({ path, asset }) => ({
    path,
    labels: [path, basename(path), ...(asset ? [asset] : [])],
    own: (asset ? [{ option: "set", name: "asset", value: asset }] : []) as Hint[],
  }));
  const shared: Hint[] = [];
  for (const flag of Object.keys(HINTS) as (keyof typeof HINTS)[])
    for (const text of textsOf(values, flag)) {
      const label = named.flatMap(({ labels }) => labels).find((one) => text.startsWith(`${one}:`));
      const hint = hintOf(flag, label === undefined ? text : text.slice(label.length + 1));
      if (label === undefined) shared.push(hint);
      else for (const { labels, own } of named) if (labels.includes(label)) own.push(hint);
    }
  const files = named.map(({ path, own }, k) => ({
    path,
    isPrevious: k >= positionals.length,
    hints: new Hints(withOwn(shared, own), "command", usage, path),
  }));
  return { files, shared, all: [...shared, ...named.flatMap(({ own }) => own)] };
}

function partsOf(values: Values, hints: Hints): SheetPart[] {
  const given = Object.entries(VALUES).flatMap(([flag, [form, ...path]]) =>
    textsOf(values, flag).map((text) => {
      const name = `--${flag}`;
      const value = readAlone(form, { row: 0, heading: flag, option: name, text: text.trim() }, hints);
      const order = hints.find("dates");
      if (order && form === DATE) hints.usage.hints.add(order);
      return { name, ...(path.reduceRight((inner, key) => ({ [key]: inner }), value) as object) };
    }),
  );
  const switches = Object.entries(SWITCHES).filter(([flag]) => values[flag]);
  return [...given, ...switches.map(([flag, field]) => ({ name: `--${flag}`, [field]: true }))];
}

/** Undefined if help is asked for. */
export function readFlags(args: string[]): Flags | undefined {
  const { positionals, values } = parse(args);
  if (values.help) return undefined;
  if (positionals.length === 0) throw misuse("Name the files to price: see price --help.");
  const usage = new Usage();
  const { files, shared, all } = readFiles(positionals, values, usage);
  return {
    files,
    checkHints: () => usage.refuseUnused(all, "command"),
    parts: partsOf(values, new Hints(shared, "command", usage)),
    output: outputOf(values),
    xlsx: oneOf(values, "xlsx"),
    server: oneOf(values, "server"),
  };
}
