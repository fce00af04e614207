// How the time to read and write tables grows with their rows, and how soon a workbook that is too large is refused.
import { type DealsResponse, dealsAsWorkbook, readSheet, readWorkbook } from "../../dist/index.js";
import { stating, workbook } from "../../test/support/workbooks.js";
import { figure, quantile, table } from "../output.js";
import { duration } from "./timing.js";

const LIMITS = { maxTrades: 100_000 };
const ROUNDS = 5;

async function timeOf(job: () => unknown): Promise<number> {
  const times: number[] = [];
  for (let round = 0; round <= ROUNDS; round++) {
    const start = performance.now();
    await job();
    times.push(performance.now() - start);
  }
  return quantile(times.slice(1), 0.5);
}

function jobsOn(count: number): Record<string, () => unknown> {
  const rows = (header: string[], row: (k: number) => (string | number)[]): (string | number)[][] => [
    header,
    ...Array.from({ length: count }, (_, k) => row(k)),
  ];
  const deals = rows(["id", "asset", "start", "end", "volume", "unit", "buy put", "sell call"], (k) => [
    ...[`H-${k}`, "WTI", "1/1/2027", "12/31/2027", 100 + k, "bbl/d", 60.5, 80.5],
  ]);
  const fixings = rows(["Date", "WTI", "HH"], (k) => [new Date(864e5 * k).toISOString().slice(0, 10), 70.5, 3.5]);
  const [dealsText, fixingsText] = [deals, fixings].map((cells) => cells.join("\n"));
  const bytes = workbook({ Deals: deals });
  const results = Array.from({ length: count }, (_, id) => ({ id, value: id / 7, errorEstimate: 0, warnings: [] }));
  const answer: DealsResponse = {
    results,
    priced: count,
    failed: 0,
    books: {},
    counterparties: {},
    warnings: [],
  } as DealsResponse;
  return {
    "Deals, from CSV": () => readSheet(dealsText, LIMITS),
    "Deals, from a workbook": () => readWorkbook(bytes, LIMITS),
    "Fixings of two assets, from CSV": () => readSheet(fixingsText, LIMITS),
    "Results, to a workbook": () => dealsAsWorkbook(answer),
  };
}

export async function fileTimes(count = 4000): Promise<string> {
  const [few, many] = [jobsOn(count), jobsOn(10 * count)];
  const rows: string[][] = [];
  for (const name of Object.keys(few)) {
    const long = await timeOf(many[name]);
    const short = await timeOf(few[name]);
    rows.push([name, duration(short), duration(long), `${figure(long / short)}×`]);
  }
  const crowded = workbook({ A: `<worksheet>${"<c><v>1</v></c>".repeat(4e6)}</worksheet>` });
  const refusals = [];
  for (const bytes of [stating(crowded, "xl/s0.xml", 2 ** 31), crowded])
    refusals.push(duration(await timeOf(() => readWorkbook(bytes).catch(() => undefined))));
  return `${table(["Table", `${figure(count)} rows`, `${figure(10 * count)} rows`, "Ratio"], rows)}

A workbook that would inflate to 2 GB is refused in ${refusals[0]}, and one of four million cells in ${refusals[1]}.`;
}
