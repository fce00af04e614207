// Which request a free thread takes next. Workers go round all requests in turn, and never give way. One spare thread
// serves what has no thread meanwhile, and gives up any price that turns out to be long.
import type { Job } from "./job.js";
import { LONG_MS } from "./tasks.js";
import type { Thread } from "./thread.js";

type OpenJobs = Pick<Thread, "open">;

/** A new request's first try on the spare thread. A burst of hard trades keeps others waiting this long for each. */
const FIRST_TRY_MS = 10;
const MOST_TRIES = 2;
/** A small book takes less than this, even on a cold thread. */
const MOST_BRIEF_MS = 1000;

function mayBeBrief({ strikes, servedMs, isLarge }: Job): boolean {
  return strikes === 0 && servedMs < MOST_BRIEF_MS && !isLarge;
}

export function patienceOnSpare(job: Job): number {
  return mayBeBrief(job) ? FIRST_TRY_MS : LONG_MS;
}

/** A thread drops a large request only for one that no thread has open, and only if another thread has it too. */
function hasRoom(thread: OpenJobs, job: Job, threads: OpenJobs[]): boolean {
  if (!job.isLarge || thread.open.has(job)) return true;
  const held = [...thread.open].find(({ isLarge }) => isLarge);
  return !held || (holders(job, threads) === 0 && holders(held, threads) > 1);
}

function holders(job: Job, threads: OpenJobs[]): number {
  return threads.filter(({ open }) => open.has(job)).length;
}

/** `jobs` are in the order of their last turn. A worker parses a large body again only if it has nothing else to do. */
export function nextForWorker(thread: OpenJobs, jobs: Job[], threads: OpenJobs[]): Job | undefined {
  const workers = threads.length - 1;
  const able = jobs.filter((job) => job.hasWork && job.running < workers && hasRoom(thread, job, threads));
  const isAtHand = (job: Job): boolean => !job.isLarge || thread.open.has(job) || holders(job, threads) === 0;
  return able.find((job) => job.running === 0 && isAtHand(job)) ?? able[0];
}

/** The newest goes first, so that a request never waits here for a backlog that came before it. */
export function nextForSpare(thread: OpenJobs, jobs: Job[], threads: OpenJobs[]): Job | undefined {
  return jobs
    .filter((job) => job.hasWork && job.running === 0 && job.strikes < MOST_TRIES && hasRoom(thread, job, threads))
    .sort((a, b) => Number(mayBeBrief(b)) - Number(mayBeBrief(a)) || b.id - a.id)[0];
}
