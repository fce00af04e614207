// Where each request runs: cheap prices on the event loop, all else on the pool, a slice at a time.
import { setImmediate as nextTurn } from "node:timers/promises";
import { type Body, decodeBody, parseJson } from "../schema/json.js";
import type { BookKind } from "../service/book.js";
import type { Trial } from "../service/implied.js";
import { admitPrice, priceWithoutIntegrating } from "../service/price.js";
import { BookWriter } from "./book-writer.js";
import type { Job } from "./job.js";
import { type Claim, SMALL_BYTES } from "./memory.js";
import type { OnHangUp, Pool } from "./pool.js";
import { type Answer, priceAnswer } from "./tasks.js";

/** A price runs inline if its body is small, and its work is done in a millisecond or two. */
const INLINE_WORK = 2e6;

/** A request whose body has been read. Its claim holds the body, and is to hold the answer. */
export interface Call {
  body: Body;
  claim: Claim;
  onHangUp: OnHangUp;
}

function submit(pool: Pool, { body, claim, onHangUp }: Call, work: (job: Job) => Promise<Answer>): Promise<Answer> {
  // A small body was let in on the room that is kept for quotes, which is not for the pool.
  claim.grow(0, "pool");
  return pool.submit(body.bytes.length, onHangUp, work);
}

/** Claims an answer whose size was not known beforehand. */
function claimed(answer: Answer, claim: Claim): Answer {
  const { length } = answer.json;
  claim.grow(length, length <= SMALL_BYTES ? "quote" : "pool");
  return answer;
}

export function dispatchPrice(pool: Pool, call: Call): Answer | Promise<Answer> {
  const { body, claim } = call;
  if (body.bytes.length <= SMALL_BYTES) {
    const admitted = admitPrice(parseJson(decodeBody(body)), pool.limits);
    const { request, size } = admitted;
    const response =
      size.work <= INLINE_WORK && request.method?.name !== "integration" && priceWithoutIntegrating(admitted);
    if (response) return claimed(priceAnswer(admitted, response), claim);
  }
  return submit(pool, call, async (job) => {
    const run = job.lane();
    let answer: Answer | undefined;
    while (!answer) answer = await run("price", { body });
    return claimed(answer, claim);
  });
}

export function dispatchImplied(pool: Pool, call: Call): Promise<Answer> {
  const { body, claim } = call;
  return submit(pool, call, async (job) => {
    const run = job.lane();
    let progress: Answer | Trial[] = [];
    while (Array.isArray(progress)) progress = await run("implied", { body, trials: progress });
    return claimed(progress, claim);
  });
}

export function dispatchBook(pool: Pool, kind: BookKind, call: Call): Promise<Answer> {
  const { body, claim } = call;
  return submit(pool, call, async (job) => {
    const book = await job.lane()("planBook", { body, kind });
    claim.grow(book.copiedBytes, "pool");
    const { plan } = book;
    const results = plan.trades * plan.markets;
    const writer = new BookWriter(book, pool.limits.maxResponseBytes, claim);
    const writeAll = async (): Promise<void> => {
      while (writer.write()) await nextTurn();
    };
    // A lane has one task at a time and rejoins the back of the queue, so a book never holds up more than a slice.
    const lane = async (): Promise<void> => {
      const run = job.lane();
      let first: number | undefined;
      while (first !== undefined || Atomics.load(plan.cursor, 0) < results) {
        const [slice] = await Promise.all([run("priceSlice", { plan, first }), writeAll()]);
        writer.add(slice);
        first = slice.unfinished;
      }
    };
    await Promise.all(Array.from({ length: Math.min(pool.settings.workers, results) }, lane));
    await writeAll();
    return writer.answer();
  });
}
