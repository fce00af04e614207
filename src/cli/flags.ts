// The arguments of `price`.
import { parseArgs } from "node:util";
import { marketSchema } from "../schema/market.js";
import { PricingError, refusal } from "../schema/problem.js";
import { reader } from "../schema/reader.js";
import type { Part } from "../sheets/join.js";

export const HELP = `Usage: asian-basket-pricer price FILE... [options]

Joins the files into one request for /v1/deals, and prices it with no server. A file is a table of deals, futures,
an option chain or fixings, saved as CSV; or any part of the request, as JSON. - is standard input.

  asian-basket-pricer price book.csv curve.csv --date 2026-12-21 --rate 0.04 --hedge

What no table holds:
  --date YYYY-MM-DD  The valuation date
  --rate R           The continuous zero rate: 0.04 is 4%
  --correlation C    Between every two assets, from -1 to 1

What to add:
  --hedge            The lots by contract
  --periods          Each deal's periods
  --greeks           The Greeks
  --by-deal          Each deal's change under each scenario
  --partial          Totals, even where they lack a deal that failed

In place of the report:
  --json             The answer of /v1/deals
  --csv              A row for each deal

The exit status is 1 if a deal failed or a file was refused. The service's MAX_ variables set the limits.`;

/** The field of the market that each flag gives. */
export const MARKET_FLAGS = { date: "valuationDate", rate: "rate", correlation: "correlation" } as const;
const SWITCHES = {
  hedge: "hedge",
  periods: "periods",
  greeks: "greeks",
  "by-deal": "byDeal",
  byDeal: "byDeal",
  partial: "partial",
};

export interface Flags {
  files: string[];
  /** What the flags add to the request. */
  parts: Part[];
  format: "help" | "report" | "json" | "csv";
}

function parse(args: string[]): { positionals: string[]; values: Record<string, unknown> } {
  const options = Object.fromEntries([
    ...Object.keys(MARKET_FLAGS).map((name) => [name, { type: "string", multiple: true }]),
    ...[...Object.keys(SWITCHES), "json", "csv"].map((name) => [name, { type: "boolean" }]),
    ["help", { type: "boolean", short: "h" }],
  ]);
  // parseArgs takes the -0.3 of `--correlation -0.3` for a flag. No argument can hold a NUL.
  const joined = args.join("\0").replace(/(?<=^|\0)(--rate|--correlation)\0(?=-[\d.])/g, "$1=");
  try {
    return parseArgs({ args: joined ? joined.split("\0") : [], options, allowPositionals: true });
  } catch (error) {
    throw refusal("invalid-request", "", `${(error as Error).message.split(/\.\s/)[0]}: see price --help.`);
  }
}

function marketPart(flag: string, field: keyof typeof marketSchema.shape, text: string): Part {
  const name = `--${flag}`;
  try {
    return { name, content: { market: { [field]: reader<unknown>(marketSchema.shape[field])(text) } } };
  } catch (error) {
    throw error instanceof PricingError ? refusal(error.code, "", `${name}: ${error.message}`) : error;
  }
}

export function readFlags(args: string[]): Flags {
  const { positionals: files, values } = parse(args);
  if (values.help) return { files, parts: [], format: "help" };
  if (files.length === 0) throw refusal("invalid-request", "", "Name the files to price: see price --help.");
  if (values.json && values.csv)
    throw refusal("invalid-request", "", "--json and --csv cannot both be printed: keep one.");
  const parts = [
    ...Object.entries(MARKET_FLAGS).flatMap(([flag, field]) =>
      ((values[flag] ?? []) as string[]).map((text) => marketPart(flag, field, text)),
    ),
    ...Object.entries(SWITCHES)
      .filter(([flag]) => values[flag])
      .map(([flag, field]) => ({ name: `--${flag}`, content: { [field]: true } })),
  ];
  return { files, parts, format: values.json ? "json" : values.csv ? "csv" : "report" };
}
