// The kernel takes megabytes of an answer at once, and asks for more only when a third has gone. So a slow reader shows
// its progress only in the length of the kernel's queue, which Linux publishes and Node does not.
import { readFileSync } from "node:fs";
import type { Socket } from "node:net";

const FRESH_MS = 1000;
const ROW = /^ *\d+: \w+:(\w+) \w+:(\w+) \w+ (\w+):/gm;

/** By local and remote port. */
let queues = new Map<string, number>();
let readAt = -Infinity;

function readQueues(): void {
  queues = new Map();
  for (const table of ["tcp", "tcp6"])
    try {
      for (const [, ...fields] of readFileSync(`/proc/self/net/${table}`, "latin1").matchAll(ROW)) {
        const [local, remote, bytes] = fields.map((hex) => Number.parseInt(hex, 16));
        queues.set(`${local} ${remote}`, bytes + (queues.get(`${local} ${remote}`) ?? 0));
      }
    } catch {}
}

/** The bytes that the kernel has yet to deliver, as of the last second. 0 where that cannot be known. */
export function queuedInKernel({ localPort, remotePort }: Socket, now: number): number {
  if (now - readAt > FRESH_MS) {
    readAt = now;
    readQueues();
  }
  return queues.get(`${localPort} ${remotePort}`) ?? 0;
}
