// A worker's part in a book. Trades travel as slices of the caller's own text, so the event loop never parses one.
import { isAscii } from "node:buffer";
import { randomUUID } from "node:crypto";
import { type Body, decodeBody, parseJson, type Separators } from "../schema/json.js";
import { admitBook, type BookKind, BookPricer, readBook } from "../service/book.js";
import { wantsAnyGreek } from "../service/greeks.js";
import type { Limits } from "../service/limits.js";
import { unlessGivingWay } from "./give-way.js";
import { type BookPlan, type BookSlice, countPrice, emptyCounts, type PlannedBook, SLICE_MS } from "./tasks.js";

function sharedIntegers(length: number): Int32Array {
  return new Int32Array(new SharedArrayBuffer(4 * length));
}

/** The body's text in shared memory, at a fixed width a character. Most large bodies are that already. */
function sharedText({ bytes }: Body, source: string): Pick<BookPlan, "text" | "encoding"> {
  const isPlain = Buffer.byteLength(source) === source.length;
  if (isPlain && bytes.length === source.length && isAscii(bytes) && bytes.buffer instanceof SharedArrayBuffer)
    return { text: bytes, encoding: "latin1" };
  const encoding = isPlain ? "latin1" : "utf16le";
  const text = Buffer.from(new SharedArrayBuffer(Buffer.byteLength(source, encoding)));
  text.write(source, encoding);
  return { text, encoding };
}

export function planBook(body: Body, kind: BookKind, limits: Limits): PlannedBook {
  const source = decodeBody(body);
  const lists: Separators = new Map();
  const input = parseJson(source, lists);
  const { terms, trades, verdicts, responseBytes } = admitBook(kind, input, limits);
  const found = lists.get(Object.keys(input as object).indexOf("trades")) as number[];
  const separators = sharedIntegers(found.length);
  separators.set(found);
  const { text, encoding } = sharedText(body, source);
  const scenarioIds = terms.scenarios?.map(({ id }) => id) ?? [];
  const markets = scenarioIds.length + 1;
  return {
    plan: {
      id: randomUUID(),
      kind,
      text,
      encoding,
      separators,
      verdicts,
      cursor: sharedIntegers(1),
      trades: trades.length,
      markets,
    },
    scenarioIds,
    withGreeks: wantsAnyGreek(terms.greeks),
    responseBytes,
    copiedBytes: text === body.bytes ? 0 : text.length,
  };
}

/** The markets of books under way, so that each is built once in a worker. Their text bounds their size. */
const pricers = new Map<string, { pricer: BookPricer; characters: number }>();
const MOST_BOOKS = 16;
const MOST_CHARACTERS = 8_000_000;

/** Forgets the oldest markets, so that the heap never holds them beside a large text that is about to be parsed. */
export function makeRoom(incoming: number): void {
  let held = [...pricers.values()].reduce((total, { characters }) => total + characters, incoming);
  for (const [oldest, { characters }] of pricers) {
    if (pricers.size <= MOST_BOOKS && held <= MOST_CHARACTERS) break;
    pricers.delete(oldest);
    held -= characters;
  }
}

function pricerFor({ id, kind, verdicts }: BookPlan, termsText: () => string, limits: Limits): BookPricer {
  const known = pricers.get(id);
  if (known) return known.pricer;
  const text = termsText();
  makeRoom(text.length);
  const pricer = new BookPricer(readBook(kind, JSON.parse(text)).terms, limits, verdicts);
  pricers.set(id, { pricer, characters: text.length });
  return pricer;
}

/** Takes `first`, and then results from the shared cursor, one at a time, until the book or the time slice ends. */
export function priceSlice(plan: BookPlan, first: number | undefined, limits: Limits): BookSlice {
  const { encoding, separators, cursor, trades, markets } = plan;
  const slice: BookSlice = { indices: [], results: [], prices: [], counts: emptyCounts() };
  if (first === undefined && Atomics.load(cursor, 0) >= trades * markets) return slice;
  const text = Buffer.from(plan.text.buffer, plan.text.byteOffset, plan.text.length);
  const unit = encoding === "latin1" ? 1 : 2;
  const read = (from: number, to = text.length / unit): string => text.toString(encoding, unit * from, unit * to);
  const pricer = pricerFor(plan, () => read(0, separators[0] + 1) + read(separators[trades]), limits);
  const until = performance.now() + SLICE_MS;
  do {
    const index = first !== undefined && slice.indices.length === 0 ? first : Atomics.add(cursor, 0, 1);
    if (index >= trades * markets) break;
    const position = index % trades;
    const result = unlessGivingWay(() =>
      pricer.price(
        JSON.parse(read(separators[position] + 1, separators[position + 1])),
        position,
        Math.floor(index / trades),
        (used, asked) => countPrice(slice.counts, used, asked),
      ),
    );
    if (!result) return { ...slice, unfinished: index };
    slice.indices.push(index);
    slice.results.push(JSON.stringify(result));
    slice.prices.push("error" in result ? Number.NaN : result.price);
  } while (performance.now() < until);
  return slice;
}
