// `asian-basket-pricer price FILE...`
import { PricingError } from "../schema/problem.js";
import { dealsAsCsv } from "../sheets/csv.js";
import { joinFiles } from "./files.js";
import { HELP, readFlags } from "./flags.js";
import { describeFault, notesOn } from "./notes.js";
import type { Origins } from "./origins.js";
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

function print(stream: Stream, sections: string[][]): void {
  const texts = sections.filter((lines) => lines.length > 0).map((lines) => `${lines.join("\n")}\n`);
  if (texts.length > 0) stream.write(texts.join("\n"));
}

/** Gives the exit status. With --json or --csv, standard output holds nothing else. */
export async function runPrice(args: string[], { stdout, stderr, env }: Surroundings): Promise<number> {
  let origins: Origins | undefined;
  try {
    const { files, parts, format } = readFlags(args);
    if (format === "help") {
      print(stdout, [[HELP]]);
      return 0;
    }
    const bounds = commandBounds(env);
    const { joined, warnings } = await joinFiles(files, parts, bounds);
    origins = joined.origins;
    const response = await valueBook(joined.request, { env, screen: stderr });
    if (format === "report")
      print(stdout, [...reportOn(response), ...notesOn(response, warnings, origins, stdout.columns)]);
    else {
      if (format === "csv") stdout.write(dealsAsCsv(response, visible));
      else print(stdout, [JSON.stringify(response, undefined, 2).split("\n").map(visible)]);
      print(stderr, notesOn(response, warnings, origins, stderr.columns));
    }
    return [response, ...(response.scenarios ?? [])].some(({ failed }) => failed > 0) ? 1 : 0;
  } catch (error) {
    if (!(error instanceof PricingError)) throw error;
    const faults = error.errors.map((fault) => (origins ? describeFault(fault, origins) : fault.detail));
    print(stderr, [faults.flatMap((fault) => wrap(fault, "", stderr.columns))]);
    return 1;
  }
}

export function priceCommand(args: string[]): Promise<number> {
  // A reader such as `head` may leave early.
  process.stdout.on("error", (error: NodeJS.ErrnoException) => {
    if (error.code !== "EPIPE") throw error;
  });
  return runPrice(args, process);
}
