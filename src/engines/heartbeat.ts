// A long valuation calls `heartbeat` every few milliseconds of work, so that whoever runs it can give way to other work.

let listener: (() => void) | undefined;

/** The listener may block, or throw to abandon the valuation. It has no other effect on the result. */
export function onHeartbeat(next: (() => void) | undefined): void {
  listener = next;
}

export function heartbeat(): void {
  listener?.();
}
