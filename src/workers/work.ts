// Each kind of request as work for a thread: parts that may run anywhere, and a way to join their results.

import type { Limits, Size } from "../pricer/cost.js";
import { solveImplied, type TrialRunner } from "../pricer/implied/implied.js";
import type { DealsResponse } from "../schema/deal-responses.js";
import { type Body, decodeBody, parseJson } from "../schema/json.js";
import type { Method, UsedMethod } from "../schema/method.js";
import { openBatch } from "../service/batch.js";
import { type DealsPart, openDeals } from "../service/deals.js";
import { admitImplied } from "../service/implied.js";
import { admitPrice, priceRequest } from "../service/price.js";
import { tableAsCsv } from "../sheets/csv.js";
import { readSheet } from "../sheets/read-sheet.js";
import { type Context, requestFor } from "../sheets/results.js";
import { isWorkbook } from "../sheets/text.js";
import type { Bits } from "./slices.js";
import { type Answer, type Bounds, type Kind, LONG_MS, type Options, type Plan } from "./tasks.js";

/** What a thread lends to the part that it runs. */
export interface Turn {
  onPrice(used: UsedMethod, requested: Method | undefined): void;
  runTrial: TrialRunner;
  solved: Float64Array | undefined;
}

/** A request that is valid, and within the limits. */
export interface Work<Part = unknown> extends Plan {
  /** True if one price is known to be long before it starts. */
  isLong?: boolean;
  run(part: number, turn: Turn): Part;
  /** The answer, bit by bit, from the parts' results in order. */
  finish(results: IterableIterator<Part>): Bits;
}

function inOnePart(size: Answer["size"], answer: (turn: Turn) => object): Work<object> {
  return { parts: 1, responseBytes: 0, size, run: (_, turn) => answer(turn), finish: ([whole]) => inBits(whole) };
}

function oneTrade({ assets, observations, work }: Size, answer: (turn: Turn) => object): Work<object> {
  return { ...inOnePart({ trades: 1, assets, observations }, answer), isLong: work > 1e6 * LONG_MS };
}

function priceWork(input: unknown, limits: Limits): Work<object> {
  const admitted = admitPrice(input, limits);
  return oneTrade(admitted.size, ({ onPrice }) => {
    const response = priceRequest(admitted, limits);
    onPrice(response.method, admitted.request.method);
    return response;
  });
}

function impliedWork(input: unknown, limits: Limits): Work<object> {
  const { request, size } = admitImplied(input, limits);
  return oneTrade(size, ({ onPrice, runTrial }) =>
    solveImplied(request, limits, (price) =>
      runTrial(() => {
        const trial = price();
        if (trial) onPrice(trial.method, request.method);
        return trial;
      }),
    ),
  );
}

/** An object's JSON, with each entry of its lists apart, as the whole may not fit the heap. */
function* inBits(value: object): Generator<string> {
  const members = Object.entries(value).filter(([, member]) => member !== undefined);
  for (const [k, [name, member]] of members.entries()) {
    yield `${k === 0 ? "{" : ","}"${name}":`;
    if (!Array.isArray(member) || member.length === 0) yield JSON.stringify(member);
    else
      for (const [j, entry] of member.entries())
        yield `${j === 0 ? "[" : ","}${JSON.stringify(entry)}${j === member.length - 1 ? "]" : ""}`;
  }
  yield "}";
}

async function dealsWork(input: unknown, { output }: Options, limits: Limits): Promise<Work<DealsPart>> {
  const request = output === "workbook" ? input : requestFor(output, input);
  const job = openDeals(request, limits);
  let write: (response: DealsResponse, context: Context) => Bits = inBits;
  if (output === "workbook") write = (await import("../sheets/workbook/write.js")).workbookOf;
  else if (output) write = (response, context) => tableAsCsv(response, output, context);
  const { parts, responseBytes, heldBytes, size } = job;
  return {
    parts,
    responseBytes,
    heldBytes,
    size,
    run: (part, turn) => job.run(part, turn),
    finish: (results) => write(job.finish([...results]), { request }),
  };
}

async function sheetWork({ bytes, charset }: Body, { reading }: Options, { limits, roomBytes }: Bounds): Promise<Work> {
  const read = isWorkbook(bytes) ? (await import("../sheets/workbook/read.js")).readWorkbook : readSheet;
  return inOnePart({}, () => read(bytes, limits, { ...reading, charset, mostHeapBytes: roomBytes }));
}

/** The code for workbooks is loaded by the first request that needs it. */
export async function openWork(kind: Kind, body: Body, options: Options, bounds: Bounds): Promise<Work> {
  if (kind === "sheet") return sheetWork(body, options, bounds);
  const { limits, roomBytes } = bounds;
  const input = parseJson(decodeBody(body), roomBytes);
  if (kind === "price") return priceWork(input, limits);
  if (kind === "implied") return impliedWork(input, limits);
  if (kind === "deals") return dealsWork(input, options, limits);
  return openBatch(kind, input, limits);
}
