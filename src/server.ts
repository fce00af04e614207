#!/usr/bin/env node
// The process: arguments, settings, listening and shutdown. Each use loads only what it needs.
import { parseArgs } from "node:util";
import type { Logger } from "pino";
import { LogSink } from "./http/log-sink.js";
import { VERSION } from "./http/package.js";
import { orderToStop } from "./http/signals.js";

/** Time for a drain to send its last answers and end the workers, after the last deadline has passed. */
const SEND_MS = 5000;

async function help(): Promise<string> {
  const { describeSettings } = await import("./http/settings.js");
  const settings = describeSettings().map(
    ({ name, fallback, description }) => `  ${name.padEnd(25)}${description}${fallback && ` Default: ${fallback}`}`,
  );
  return `Usage: asian-basket-pricer [--help] [--version]
       asian-basket-pricer price FILE...    Prices tables and JSON files with no server: see price --help

Starts the pricing service. Its API is described at /docs, and /explore plots a trade.

Settings come from the environment:
${settings.join("\n")}`;
}

async function serve(): Promise<void> {
  let logger: Logger | undefined;
  const giveUp = (reason: string, signal?: string): never => {
    logger?.error({ signal }, reason);
    process.exit(1);
  };
  // Loading takes a while, and a signal that came meanwhile would end the process with no drain.
  const order = orderToStop((signal) => giveUp("second signal, exiting", signal));
  const [{ pino }, { readSettings }, { memoryBoundMb }, { buildService }] = await Promise.all([
    import("pino"),
    import("./http/settings.js"),
    import("./workers/heap.js"),
    import("./http/app.js"),
  ]);
  const settings = readSettings(process.env, process.execArgv);
  const output = new LogSink();
  process.on("exit", () => output.finish());
  logger = pino({ level: settings.LOG_LEVEL }, output);
  const { app, drain } = await buildService(settings, logger, () => output.dropped);
  const address = await app.listen({ port: settings.PORT, host: settings.HOST });
  logger.info(
    {
      address,
      docs: `${address}${settings.BASE_PATH}/docs`,
      explore: `${address}${settings.BASE_PATH}/explore`,
      version: VERSION,
      workers: settings.WORKERS,
      maxBodyBytes: settings.MAX_BODY_BYTES,
      memoryBoundMb: memoryBoundMb(settings),
    },
    "listening",
  );

  const cause = await order;
  logger[cause.signal ? "info" : "fatal"](cause, "draining");
  setTimeout(giveUp, settings.SHUTDOWN_DELAY_MS + settings.DEADLINE_MS + SEND_MS, "drain took too long, exiting");
  await drain();
  process.exit(cause.signal ? 0 : 1);
}

async function start(): Promise<void> {
  const { values } = parseArgs({
    options: { help: { type: "boolean", short: "h" }, version: { type: "boolean", short: "v" } },
  });
  if (values.help) console.log(await help());
  else if (values.version) console.log(VERSION);
  else await serve();
}

const [command, ...rest] = process.argv.slice(2);
if (command === "price") {
  // A container's first process does not die of a signal by itself.
  if (process.pid === 1)
    orderToStop(() => undefined).then(({ signal, err }) => {
      console.error(err ?? `Stopped by ${signal}.`);
      process.exit(1);
    });
  process.exitCode = await (await import("./cli/price.js")).priceCommand(rest);
} else
  await start().catch((error: Error) => {
    console.error(`asian-basket-pricer cannot start (see --help):\n${error.message}`);
    process.exit(1);
  });
