/** npm passes on a signal that a terminal or systemd has also sent to the server, so a prompt repeat is the same order. */
const REPEAT_MS = 2000;

/** Resolves with the first order to stop: a signal, or an error that nothing caught. `onSecond` is told of a later signal. */
export function orderToStop(onSecond: (signal: string) => void): Promise<{ signal?: string; err?: unknown }> {
  let firstAt: number | undefined;
  return new Promise((resolve) => {
    for (const signal of ["SIGINT", "SIGTERM", "SIGHUP", "SIGQUIT"])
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
