import { Counter, collectDefaultMetrics, Gauge, Histogram, Registry } from "prom-client";
import { ENGINE_NAMES } from "../schema/method.js";
import type { MemoryBudget } from "../workers/memory.js";
import type { Pool } from "../workers/pool.js";
import { addCounts, type Counts, emptyCounts } from "../workers/tasks.js";

/** Every label comes from a fixed set. None holds a caller's text. */
export interface Metrics {
  registry: Registry;
  record(route: string, status: number, seconds: number, counts: Counts | undefined): void;
}

export function createMetrics(pool: Pool, memory: MemoryBudget, droppedLines: () => number): Metrics {
  const registry = new Registry();
  const registers = [registry];
  collectDefaultMetrics({ register: registry });
  const latency = new Histogram({
    name: "pricer_request_duration_seconds",
    help: "Time to answer, by route and status.",
    labelNames: ["route", "status"],
    buckets: [0.0001, 0.00025, 0.001, 0.0025, 0.01, 0.025, 0.1, 0.25, 1, 2.5, 10, 30],
    registers,
  });
  const totals = emptyCounts();
  new Counter({
    name: "pricer_prices_total",
    help: "Prices in answered requests, by engine.",
    labelNames: ["engine"],
    registers,
    collect() {
      this.reset();
      for (const engine of ENGINE_NAMES) this.inc({ engine }, totals[engine]);
    },
  });
  const reading = (Kind: typeof Counter | typeof Gauge, name: string, help: string, read: () => number): void => {
    const collect = (): void => {
      metric.reset();
      metric.inc(read());
    };
    const metric = new Kind({ name, help, registers, collect });
  };
  reading(Counter, "pricer_fallbacks_total", "Prices that the method auto had to integrate.", () => totals.fallbacks);
  reading(Counter, "pricer_log_lines_dropped_total", "Log lines that standard output would not take.", droppedLines);
  reading(Gauge, "pricer_queue_depth", "Requests waiting for a thread.", () => pool.queueDepth);
  reading(Gauge, "pricer_pool_requests", "Requests on the pool, running or waiting.", () => pool.requests);
  reading(Gauge, "pricer_held_bytes", "Bodies and answers, as counted against MAX_QUEUE_BYTES.", () => memory.used);
  reading(Gauge, "pricer_workers", "Worker threads, but for the spare.", () => pool.settings.WORKERS);
  return {
    registry,
    record(route, status, seconds, counts) {
      latency.observe({ route, status }, seconds);
      if (counts) addCounts(totals, counts);
    },
  };
}
