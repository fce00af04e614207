// Where each request runs: cheap prices on the event loop, all else on the pool, a slice at a time.
import { setImmediate as nextTurn } from "node:timers/promises";
import { type Body, decodeBody, parseJson } from "../schema/json.js";
import type { BookKind } from "../service/book.js";
import type { Trial } from "../service/implied.js";
import { admitPrice, priceWithoutIntegrating } from "../service/price.js";
import { BookWriter } from "./book-writer.js";
import type { OnHangUp, Pool } from "./pool.js";
import { type Answer, priceAnswer } from "./tasks.js";

/** A price runs inline if its body parses, and its work is done, in a millisecond or two. */
const INLINE_BYTES = 65_536;
const INLINE_WORK = 2e6;

export function dispatchPrice(pool: Pool, body: Body, onHangUp: OnHangUp): Answer | Promise<Answer> {
  if (body.bytes.length <= INLINE_BYTES) {
    const { request, size } = admitPrice(parseJson(decodeBody(body)), pool.limits);
    const response =
      size.work <= INLINE_WORK && request.method?.name !== "integration" && priceWithoutIntegrating(request);
    if (response) return priceAnswer(request, size, response);
  }
  return pool.submit(body.bytes.length, onHangUp, (job) => job.run("price", { body }));
}

export function dispatchImplied(pool: Pool, body: Body, onHangUp: OnHangUp): Promise<Answer> {
  return pool.submit(body.bytes.length, onHangUp, async (job) => {
    let progress: Answer | Trial[] = [];
    while (Array.isArray(progress)) progress = await job.run("implied", { body, trials: progress });
    return progress;
  });
}

export function dispatchBook(pool: Pool, kind: BookKind, body: Body, onHangUp: OnHangUp): Promise<Answer> {
  return pool.submit(body.bytes.length, onHangUp, async (job) => {
    const book = await job.run("planBook", { body, kind });
    job.reserve(book.responseBytes);
    const { plan } = book;
    const results = plan.trades * plan.markets;
    const writer = new BookWriter(book, pool.limits.maxResponseBytes);
    const writeAll = async (): Promise<void> => {
      while (writer.write()) await nextTurn();
    };
    // A lane has one task at a time and rejoins the back of the queue, so a book never holds up more than a slice.
    const lane = async (): Promise<void> => {
      while (Atomics.load(plan.cursor, 0) < results) {
        const [slice] = await Promise.all([job.run("priceSlice", plan), writeAll()]);
        writer.add(slice);
      }
    };
    await Promise.all(Array.from({ length: Math.min(pool.settings.workers, results) }, lane));
    await writeAll();
    return writer.answer();
  });
}
