// A line on a terminal that shows how far the work is.

/** Work that ends sooner shows nothing, and the line is redrawn no more often. */
const PAUSE_MS = 200;
const BAR_WIDTH = 20;
const CLEAR_LINE = "\r\x1b[K";

export interface Screen {
  isTTY?: boolean;
  write(text: string): unknown;
}

export type OnProgress = (done: number, all: number, what: "deals" | "scenarios") => void;

export async function withProgress<T>(screen: Screen, work: (onProgress: OnProgress) => Promise<T>): Promise<T> {
  const start = performance.now();
  let drawnAt = start;
  try {
    return await work((done, all, what) => {
      if (!screen.isTTY || performance.now() < drawnAt + PAUSE_MS) return;
      const bar = "#".repeat(Math.floor((BAR_WIDTH * done) / all)).padEnd(BAR_WIDTH);
      screen.write(`${CLEAR_LINE}[${bar}] ${done} of ${all} ${what}`);
      drawnAt = performance.now();
    });
  } finally {
    if (drawnAt > start) screen.write(CLEAR_LINE);
  }
}
