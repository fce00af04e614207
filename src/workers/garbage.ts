// V8 does not count shared memory towards its next collection, and a shared buffer lives until every thread that saw it
// has collected. Left alone, dead bodies would pile up with no bound.
import { setFlagsFromString } from "node:v8";
import { runInNewContext } from "node:vm";
import { BroadcastChannel } from "node:worker_threads";

/** What V8 itself lets pile up, of memory that it does count. */
const MOST_GARBAGE = 64 * 2 ** 20;

function openChannel(): BroadcastChannel {
  const channel = new BroadcastChannel("asian-basket-pricer:collect");
  channel.unref();
  return channel;
}

let collector: (() => void) | undefined;

function collect(): void {
  if (!collector) {
    setFlagsFromString("--expose-gc");
    collector = runInNewContext("gc") as () => void;
  }
  collector();
}

/** For the main thread: a function to tell of freed bytes, which has every thread collect when they have added up. */
export function garbageCounter(): (bytes: number) => void {
  const channel = openChannel();
  let garbage = 0;
  return (bytes) => {
    garbage += bytes;
    if (garbage < MOST_GARBAGE) return;
    garbage = 0;
    // By then the request that freed the bytes has let go of them.
    setImmediate(() => {
      collect();
      channel.postMessage(null);
    });
  };
}

/** For a worker, which then collects between tasks. */
export function collectOnRequest(): void {
  openChannel().onmessage = collect;
}
