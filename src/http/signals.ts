import closeWithGrace from "close-with-grace";
import type { Logger } from "pino";

/** npm passes on a signal that a terminal or systemd has also sent to the server, so a prompt repeat is the same order. */
const REPEAT_MS = 2000;

/** Drains and exits on a signal or an uncaught error. A second signal, or a drain longer than `mostMs`, exits with 1. */
export function drainOnSignal(drain: () => Promise<void>, mostMs: number, logger: Logger): void {
  const skip = ["SIGINT", "SIGTERM", "SIGHUP"] as const;
  let first: { signal: string; at: number } | undefined;
  const { close } = closeWithGrace({ delay: mostMs, logger, skip: [...skip] }, async ({ err, signal }) => {
    first ??= { signal: signal ?? "", at: performance.now() };
    if (err) logger.fatal({ err }, "draining");
    else logger.info({ signal: first.signal }, "draining");
    await drain();
  });
  for (const signal of skip)
    process.on(signal, () => {
      if (!first) {
        first = { signal, at: performance.now() };
        close();
      } else if (performance.now() - first.at > REPEAT_MS) {
        logger.error({ signal }, "second signal, exiting");
        process.exit(1);
      }
    });
}
