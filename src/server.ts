#!/usr/bin/env node
// The process: arguments, settings, listening and shutdown.
import { parseArgs } from "node:util";
import { pino } from "pino";
import { buildService } from "./http/app.js";
import { memoryBoundMb } from "./http/heap.js";
import { LogSink, nonBlockingOutput } from "./http/log-sink.js";
import { VERSION } from "./http/package.js";
import { describeSettings, readSettings } from "./http/settings.js";
import { drainOnSignal } from "./http/signals.js";

/** Time for a drain to send its last answers and end the workers, after the last deadline has passed. */
const SEND_MS = 5000;

function help(): string {
  const settings = describeSettings().map(
    ({ name, fallback, description }) => `  ${name.padEnd(25)}${description}${fallback && ` Default: ${fallback}`}`,
  );
  return `Usage: asian-basket-pricer [--help] [--version]

Starts the pricing service. Its API is described at /docs, and /explore plots a trade.

Settings come from the environment:
${settings.join("\n")}`;
}

async function serve(): Promise<void> {
  const settings = readSettings(process.env, process.execArgv);
  const output = LogSink.to(nonBlockingOutput());
  process.on("exit", () => output.finish());
  const logger = pino({ level: settings.logLevel }, output);
  const { app, drain } = await buildService(settings, logger, () => output.dropped);
  const address = await app.listen({ port: settings.port, host: settings.host });
  drainOnSignal(drain, settings.shutdownDelayMs + settings.pool.deadlineMs + SEND_MS, logger);
  logger.info(
    {
      address,
      docs: `${address}${settings.basePath}/docs`,
      explore: `${address}${settings.basePath}/explore`,
      version: VERSION,
      workers: settings.pool.workers,
      maxBodyBytes: settings.maxBodyBytes,
      memoryBoundMb: memoryBoundMb(settings.pool, settings.maxBodyBytes, settings.limits),
    },
    "listening",
  );
}

try {
  const { values } = parseArgs({
    options: { help: { type: "boolean", short: "h" }, version: { type: "boolean", short: "v" } },
  });
  if (values.help) console.log(help());
  else if (values.version) console.log(VERSION);
  else await serve();
} catch (error) {
  console.error(`asian-basket-pricer cannot start (see --help):\n${(error as Error).message}`);
  process.exit(1);
}
