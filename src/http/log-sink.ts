// Where log lines go. pino's own destination sleeps while its reader stalls, and throws when the disk is full.
import { constants, fstatSync, openSync, writeSync } from "node:fs";
import { isatty } from "node:tty";

/** Lines are written in batches, as a write for each would cost more than a small price. */
const BATCH_CHARACTERS = 4096;
const BATCH_MS = 50;
/** About 5,000 lines, which rides out a log collector's pause. */
const MOST_HELD_BYTES = 2 ** 20;
/** How long the last lines may hold up an exit. */
const LAST_LINES_MS = 500;
const NEWLINE = 10;

/** Writes to standard output, and fails with EAGAIN where that would block. */
function nonBlockingWriter(): (bytes: Buffer) => number {
  // Whether a write blocks is shared by all who inherited the descriptor, and Node turns it back on as it exits.
  // A terminal or a pipe can be opened again, for this process alone.
  if (isatty(1) || fstatSync(1).isFIFO())
    try {
      const own = openSync("/dev/stdout", constants.O_WRONLY | constants.O_NONBLOCK | constants.O_NOCTTY);
      return (bytes) => writeSync(own, bytes);
    } catch {}
  // A socket cannot, nor another user's pipe, so blocking is turned off before each write.
  const { _handle: handle } = process.stdout as { _handle?: { setBlocking?(blocks: boolean): void } };
  return (bytes) => {
    handle?.setBlocking?.(false);
    return writeSync(1, bytes);
  };
}

function countLines(bytes: Buffer): number {
  return bytes.reduce((lines, byte) => lines + Number(byte === NEWLINE), 0);
}

/** Never blocks and never throws: lines that cannot be written are dropped, and counted. */
export class LogSink {
  dropped = 0;
  private batch = "";
  private readonly held: Buffer[] = [];
  private heldBytes = 0;
  private isMidLine = false;
  private isCutShort = false;

  constructor(private readonly writeSome: (bytes: Buffer) => number = nonBlockingWriter()) {
    setInterval(() => this.flush(), BATCH_MS).unref();
  }

  write(line: string): void {
    this.batch += line;
    if (this.batch.length >= BATCH_CHARACTERS) this.flush();
  }

  flush(): void {
    if (this.batch) {
      const bytes = Buffer.from(this.batch);
      if (this.heldBytes < MOST_HELD_BYTES) {
        this.held.push(bytes);
        this.heldBytes += bytes.length;
      } else this.dropped += countLines(bytes);
      this.batch = "";
    }
    try {
      while (this.held.length > 0) this.writeOldest();
    } catch (error) {
      if ((error as NodeJS.ErrnoException).code !== "EAGAIN") this.dropHeld();
    }
  }

  /** Gives a slow reader a moment to take what is left. It blocks, so it is for the process's exit alone. */
  finish(): void {
    const until = performance.now() + LAST_LINES_MS;
    const pause = new Int32Array(new SharedArrayBuffer(4));
    for (this.flush(); this.held.length > 0 && performance.now() < until; this.flush()) Atomics.wait(pause, 0, 0, 5);
  }

  private writeOldest(): void {
    // A line that a full disk cut short must not spoil the next.
    if (this.isCutShort) {
      this.writeSome(Buffer.of(NEWLINE));
      this.isCutShort = false;
      this.isMidLine = false;
    }
    const [oldest] = this.held;
    const written = this.writeSome(oldest);
    this.heldBytes -= written;
    this.isMidLine = oldest[written - 1] !== NEWLINE;
    if (written === oldest.length) this.held.shift();
    else this.held[0] = oldest.subarray(written);
  }

  private dropHeld(): void {
    for (const bytes of this.held.splice(0)) this.dropped += countLines(bytes);
    this.heldBytes = 0;
    this.isCutShort = this.isMidLine;
  }
}
