// When to ask the service again, and which answers still count.

/** One pass over the page, for the request as it stood when the pass began. */
export interface Round {
  /** Aborted before the next round starts, so that an older answer never replaces a newer one. */
  signal: AbortSignal;
  /** False once the request has changed. What the round shows after that must be marked as out of date. */
  isCurrent(): boolean;
}

/** How long a round may hold back a newer request. Without this, nothing would be drawn while a control is moving. */
export const PATIENCE_MS = 250;

/** Returns the function to call on each change. */
export function inRounds(run: (round: Round) => Promise<void>): () => void {
  let changes = 0;
  let isBusy = false;
  let latest: AbortController | undefined;

  async function start(): Promise<void> {
    const seen = changes;
    latest?.abort();
    latest = new AbortController();
    isBusy = true;
    const patience = new Promise((resolve) => setTimeout(resolve, PATIENCE_MS));
    try {
      await Promise.race([run({ signal: latest.signal, isCurrent: () => seen === changes }), patience]);
    } finally {
      isBusy = false;
      if (seen !== changes) void start();
    }
  }

  return () => {
    changes++;
    if (!isBusy) void start();
  };
}
