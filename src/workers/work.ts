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
  /** The answer's text, bit by bit, from the parts' results in order. */
  finish(results: IterableIterator<Part>): Iterable<string>;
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

function dealsWork(
  input: unknown,
  { limits }: Bounds,
  write: (response: DealsResponse) => Iterable<string>,
): Work<DealsPart> {
  const job = openDeals(input, limits);
  const { parts, responseBytes, heldBytes, size } = job;
  return {
    parts,
    responseBytes,
    heldBytes,
    size,
    run: (part, turn) => job.run(part, turn),
    finish: (results) => write(job.finish([...results])),
  };
}

export function openWork(kind: Kind, body: Body, _options: Options, bounds: Bounds): Work {
  const { limits, roomBytes } = bounds;
  if (kind === "sheet")
    return inOnePart({}, () => readSheet(body.bytes, limits, { charset: body.charset, mostHeapBytes: roomBytes }));
  const input = parseJson(decodeBody(body), roomBytes);
  if (kind === "price") return priceWork(input, limits);
  if (kind === "implied") return impliedWork(input, limits);
  if (kind === "deals") return dealsWork(input, bounds, inBits);
  if (kind === "dealsAsCsv") return dealsWork(input, bounds, (response) => tableAsCsv(response, "deals"));
  return openBatch(kind, input, limits);
}
