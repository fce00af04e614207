import { readFileSync } from "node:fs";
import { constants } from "node:os";

/** npm passes on a signal that a terminal or systemd has also sent to the server, so a prompt repeat is the same order. */
const REPEAT_MS = 2000;

/**
 * A signal that came while Node started. Node catches each of these two once, and raises it again to die of it, which Linux
 * does not let a container's first process do. All that is left of it is that the process no longer catches that one.
 */
function missedSignal(): string | undefined {
  if (process.pid !== 1) return undefined;
  try {
    const caught = BigInt(`0x${/^SigCgt:\s*(\w+)/m.exec(readFileSync("/proc/self/status", "utf8"))?.[1]}`);
    const spent = (["SIGINT", "SIGTERM"] as const).filter(
      (name) => !((caught >> BigInt(constants.signals[name] - 1)) & 1n),
    );
    // A Node that caught neither would not be working in this way.
    return spent.length === 1 ? spent[0] : undefined;
  } catch {
    return undefined;
  }
}

/** Resolves with the first order to stop: a signal, or an error that nothing caught. `onSecond` is told of a later signal. */
export function orderToStop(onSecond: (signal: string) => void): Promise<{ signal?: string; err?: unknown }> {
  let firstAt: number | undefined;
  return new Promise((resolve) => {
    const missed = missedSignal();
    if (missed) resolve({ signal: missed });
    for (const signal of ["SIGTERM", "SIGINT", "SIGHUP", "SIGQUIT"])
      process.on(signal, () => {
        firstAt ??= performance.now();
        resolve({ signal });
        if (performance.now() - firstAt > REPEAT_MS) onSecond(signal);
      });
    process.on("uncaughtException", (err) => resolve({ err }));
    // Log rotators and Node's own diagnostics send this one, which would otherwise end the process.
    process.on("SIGUSR2", () => undefined);
  });
}
