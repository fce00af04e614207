// Which request a free thread takes next. Workers go round all requests in turn, and never give way. One spare thread
// serves what has no thread meanwhile. It gives way when a first price is long, or when a long part keeps others waiting.
import type { Job } from "./job.js";
import { LONG_MS } from "./tasks.js";
import type { Thread } from "./thread.js";

type OpenJobs = Pick<Thread, "open">;

/** A new request's first try on the spare thread. A burst of hard trades keeps others waiting this long for each. */
const FIRST_TRY_MS = 10;
/** How often in a row a request may give way before it is left to the workers: with no price to show, and with one. */
const MOST_TRIES = { unproven: 2, proven: 4 };
/** A small book takes less than this, even on a cold thread. */
const MOST_BRIEF_MS = 5000;
/** How long one part may keep older requests waiting. A small book's first can take half of this on a cold thread. */
const BACKLOG_MS = 1000;

function mayBeBrief({ gaveWay, servedMs, isLarge }: Job): boolean {
  return gaveWay === 0 && servedMs < MOST_BRIEF_MS && !isLarge;
}

/** How long a request's first price may take on the spare thread. */
export function patienceOnSpare(job: Job): number {
  if (job.isProven) return Infinity;
  return mayBeBrief(job) ? FIRST_TRY_MS : LONG_MS;
}

function largeOn({ open }: OpenJobs): Job | undefined {
  return [...open].find(({ isLarge }) => isLarge);
}

function timesOpen(job: Job, threads: OpenJobs[]): number {
  return threads.filter(({ open }) => open.has(job)).length;
}

/**
 * A thread drops its large request only for one that no thread has open, and only if another thread has it too. The spare
 * also drops one that has had far more time, by a margin that keeps two from pushing each other out in turn.
 */
function hasRoom(thread: OpenJobs, job: Job, threads: OpenJobs[]): boolean {
  const held = largeOn(thread);
  if (!job.isLarge || !held || held === job) return true;
  const isOvertaken = thread === threads.at(-1) && held.servedMs > 2 * job.servedMs + LONG_MS;
  return timesOpen(job, threads) === 0 && (timesOpen(held, threads) > 1 || isOvertaken);
}

/** `jobs` are in the order of their last turn. A worker parses a large body again only if it has nothing else to do. */
export function nextForWorker(thread: OpenJobs, jobs: Job[], threads: OpenJobs[]): Job | undefined {
  const workers = threads.length - 1;
  const able = jobs.filter((job) => job.hasWork && job.running < workers && hasRoom(thread, job, threads));
  const isAtHand = (job: Job): boolean => !job.isLarge || thread.open.has(job) || timesOpen(job, threads) === 0;
  return able.find((job) => job.running === 0 && isAtHand(job)) ?? able[0];
}

function waitingForSpare(spare: OpenJobs, jobs: Job[], threads: OpenJobs[]): Job[] {
  const hasTries = ({ gaveWay, isProven }: Job): boolean => gaveWay < MOST_TRIES[isProven ? "proven" : "unproven"];
  return jobs.filter((job) => job.hasWork && job.running === 0 && hasTries(job) && hasRoom(spare, job, threads));
}

/** The newest goes first, so that a request never waits here for a backlog that came before it. */
export function nextForSpare(spare: OpenJobs, jobs: Job[], threads: OpenJobs[]): Job | undefined {
  return waitingForSpare(spare, jobs, threads).sort(
    (a, b) => Number(mayBeBrief(b)) - Number(mayBeBrief(a)) || b.id - a.id,
  )[0];
}

/**
 * How long a part of the `running` request may keep the spare thread. It is 0, for no limit, if no other request would go
 * first, as giving way would then only waste its work.
 */
export function allowanceOnSpare(running: Job, spare: OpenJobs, jobs: Job[], threads: OpenJobs[]): number {
  const waiting = waitingForSpare(spare, jobs, threads);
  if (waiting.some(({ id }) => id > running.id)) return LONG_MS;
  return waiting.some(mayBeBrief) ? BACKLOG_MS : 0;
}
