// `asian-basket-pricer price FILE...`
import { writeFile } from "node:fs/promises";
import type { DealsResponse } from "../schema/deal-responses.js";
import { PricingError, refusal } from "../schema/problem.js";
import type { DealsRequest } from "../schema/requests.js";
import type { TableName } from "../schema/sheet.js";
import { tableAsCsv } from "../sheets/csv.js";
import { type Context, requestFor } from "../sheets/results.js";
import { causeOf, type FileWarning, joinFiles } from "./files.js";
import { type Flags, HELP, readFlags } from "./flags.js";
import { describeFault, notesOn, notesOnFiles } from "./notes.js";
import { Origins } from "./origins.js";
import { reportOn } from "./report.js";
import { commandBounds, valueBook } from "./run.js";
import { visible, wrap } from "./terminal.js";

export interface Stream {
  isTTY?: boolean;
  columns?: number;
  write(text: string): unknown;
}

export interface Surroundings {
  stdout: Stream;
  stderr: Stream;
  env: NodeJS.ProcessEnv;
}

const PIECE_CHARACTERS = 2 ** 20;

/** The tables that show what each field of the request adds. */
const SHOWN_IN: Record<string, [flag: string, ...tables: TableName[]]> = {
  periods: ["--periods", "periods", "paid"],
  hedge: ["--hedge", "hedge"],
  greeks: ["--greeks", "deals", "summary"],
  scenarios: ["the scenarios", "scenarios"],
  partial: ["--partial", "summary", "hedge", "scenarios"],
  paidSince: ["--paid-since", "paid", "deals", "summary"],
  previous: ["--previous", "profit", "paid", "summary"],
};

/** A whole answer may be longer than a string can be. */
function write(stream: Stream, texts: Iterable<string>): void {
  let piece = "";
  for (const text of texts) {
    piece += text;
    if (piece.length < PIECE_CHARACTERS) continue;
    stream.write(piece);
    piece = "";
  }
  if (piece) stream.write(piece);
}

function* paragraphs(sections: string[][]): Generator<string> {
  for (const [k, lines] of sections.filter(({ length }) => length > 0).entries()) {
    if (k > 0) yield "\n";
    for (const line of lines) yield `${line}\n`;
  }
}

/** As JSON.stringify indents it, with each entry of its lists apart. */
function* asJson(response: DealsResponse): Generator<string> {
  const indented = (value: unknown, indent: string): string =>
    JSON.stringify(value, undefined, 2).split("\n").map(visible).join(`\n${indent}`);
  const members = Object.entries(response).filter(([, member]) => member !== undefined);
  for (const [k, [name, member]] of members.entries()) {
    yield `${k === 0 ? "{" : ","}\n  "${name}": `;
    if (Array.isArray(member) && member.length > 0) {
      for (const [j, entry] of member.entries()) yield `${j === 0 ? "[" : ","}\n    ${indented(entry, "    ")}`;
      yield "\n  ]";
    } else yield indented(member, "  ");
  }
  yield "\n}\n";
}

/** What was asked for and is in nothing that is written. */
function leftOut(request: DealsRequest, { output, xlsx }: Flags): string[] {
  const notes = request.byDeal && !request.scenarios ? ["--by-deal has no scenarios to show: add them, in JSON."] : [];
  if (output === "report" || output === "json" || xlsx) return notes;
  const unshown = Object.entries(SHOWN_IN)
    .filter(([field, [, ...tables]]) => Reflect.get(request, field) && !tables.includes(output))
    .map(
      ([, [flag, table]]) => `The table "${output}" does not show ${flag}: use --table ${table}, or add --xlsx FILE.`,
    );
  return [...notes, ...unshown];
}

async function saveWorkbook(path: string, response: DealsResponse, context: Context): Promise<void> {
  const { workbookOf } = await import("../sheets/workbook/write.js");
  // It is made first, so that a refusal leaves no half of a file.
  await writeFile(path, [...workbookOf(response, context)]).catch((error) => {
    throw refusal("invalid-request", "", `${path} cannot be written: ${causeOf(error)}.`);
  });
}

/** Gives the exit status. With --json or a table, standard output holds nothing else. */
export async function runPrice(args: string[], { stdout, stderr, env }: Surroundings): Promise<number> {
  const origins = new Origins();
  const warnings: FileWarning[] = [];
  try {
    const flags = readFlags(args);
    if (!flags) {
      stdout.write(`${HELP}\n`);
      return 0;
    }
    const { output, xlsx, server } = flags;
    const table = output === "report" || output === "json" ? undefined : output;
    const request = await joinFiles(flags, commandBounds(env), origins, warnings);
    const response = await valueBook(requestFor(table, request), { server, env, screen: stderr });
    const context: Context = {
      request,
      warnings,
      unreadOf: (position) => origins.unreadOf(position),
      reword: (warning) => origins.reword(warning),
    };
    if (xlsx) await saveWorkbook(xlsx, response, context);
    const notes = ({ columns }: Stream): string[][] => [
      ...notesOn(response, warnings, origins, columns),
      leftOut(request, flags),
    ];
    if (output === "report") write(stdout, paragraphs([...reportOn(response, context), ...notes(stdout)]));
    else {
      write(stdout, table ? tableAsCsv(response, table, context, visible) : asJson(response));
      write(stderr, paragraphs(notes(stderr)));
    }
    return [response, ...(response.scenarios ?? [])].some(({ failed }) => failed > 0) ? 1 : 0;
  } catch (error) {
    if (!(error instanceof PricingError)) throw error;
    const faults = error.errors.flatMap((fault) => wrap(describeFault(fault, origins), "", stderr.columns));
    write(stderr, paragraphs([faults, notesOnFiles(warnings, stderr.columns)]));
    return 1;
  }
}

export async function priceCommand(args: string[]): Promise<number> {
  const { stdout, stderr } = process;
  let failure: NodeJS.ErrnoException | undefined;
  stdout.on("error", (error) => {
    failure ??= error;
  });
  // There is nowhere left to tell of this.
  stderr.on("error", () => undefined);
  const status = await runPrice(args, process);
  await new Promise((flushed) => stdout.write("", () => setImmediate(flushed)));
  // A reader such as `head` may leave early.
  if (!failure || failure.code === "EPIPE") return status;
  stderr.write(`The results cannot be written: ${causeOf(failure)}.\n`);
  return 1;
}
