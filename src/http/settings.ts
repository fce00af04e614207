import { isIP } from "node:net";
import { z } from "zod";
import { DEFAULT_LIMITS, type Limits } from "../pricer/cost.js";
import { DEFAULT_BODY_BYTES } from "../schema/json.js";
import { show } from "../schema/problem.js";
import { usableCpus } from "../workers/cpus.js";
import { heapOption, largestBodyBytes, leastHeapMb } from "../workers/heap.js";

const MIB = 2 ** 20;
/** The longest delay that a timer takes. */
const MOST_MS = 2 ** 31 - 1;
const DAY_MS = 86_400_000;

function whole(least: number, most: number = Number.MAX_SAFE_INTEGER): z.ZodType<number> {
  const error = `use a whole number ${most === Number.MAX_SAFE_INTEGER ? `of ${least} or more` : `from ${least} to ${most}`}`;
  return z
    .string()
    .regex(/^\d+$/, error)
    .transform(Number)
    .refine((value) => value >= least && value <= most, error);
}

const seconds = z
  .string()
  .transform(Number)
  .refine((value) => value > 0 && value < Infinity, "use a number of seconds above 0");

const list = z.string().transform((text) => text.split(",").flatMap((item) => item.trim() || []));

function isNetwork(text: string): boolean {
  const [address, bits = "1", ...rest] = text.split("/");
  return (
    rest.length === 0 && isIP(address) > 0 && Number(bits) >= 1 && Number(bits) <= (isIP(address) === 4 ? 32 : 128)
  );
}

const LEVELS = ["fatal", "error", "warn", "info", "debug", "trace", "silent"] as const;

const environment = z.object({
  PORT: whole(0, 65_535).default(3000).describe("The port to listen on. 0 takes a free one."),
  HOST: z
    .string()
    .regex(/^\S+$/, "use an address or a host name")
    .default("127.0.0.1")
    .describe("The address to listen on."),
  LOG_LEVEL: z
    .string()
    .toLowerCase()
    .pipe(z.enum(LEVELS, `use one of ${LEVELS.join(", ")}`))
    .default("info")
    .describe("Requests are logged at info."),
  API_KEYS: list
    .refine(
      (keys) => keys.length > 0 && keys.every((key) => /^[!-~]+$/.test(key)),
      "give comma-separated keys with no spaces in them, or unset it to leave the service open",
    )
    .optional()
    .describe("Comma-separated bearer keys for the pricing routes. Unset: open."),
  BASE_PATH: z
    .string()
    .regex(/^(\/[\w~-][\w.~-]*)*\/?$/, "use a path such as /pricer")
    .transform((path) => path.replace(/\/$/, ""))
    .default("")
    .describe("The gateway's path prefix. Routes answer with or without it."),
  TRUST_PROXY: z
    .string()
    .refine(
      (text) => /^(true|false)$/.test(text) || text.split(",").every((item) => isNetwork(item.trim())),
      "use true, false, or comma-separated addresses and CIDR ranges",
    )
    .transform((text) => text === "true" || (text !== "false" && text))
    .default(false)
    .describe("Whose X-Forwarded-For to believe: true, false, or addresses and CIDR ranges."),
  KEEP_ALIVE_MS: whole(1, MOST_MS)
    .default(75_000)
    .describe("How long an idle connection stays. Keep it above the gateway's."),
  RECEIVE_TIMEOUT_MS: whole(1, DAY_MS)
    .default(60_000)
    .describe("How long a request's headers, and then its body, may take to arrive."),
  SEND_TIMEOUT_MS: whole(1, DAY_MS).default(20_000).describe("How long a caller may leave its answer unread."),
  SHUTDOWN_DELAY_MS: whole(0, 600_000)
    .default(0)
    .describe("After SIGTERM, how long to keep accepting while /readyz fails."),
  WORKERS: whole(1, 256)
    .optional()
    .describe("Worker threads, beside one spare for brief work. Unset: the CPUs that the container may use."),
  WORKER_HEAP_MB: whole(1)
    .optional()
    .describe("Each thread's heap. Unset: 384, or what a larger MAX_BODY_BYTES needs."),
  DEADLINE_MS: whole(1, DAY_MS).default(30_000).describe("The longest that a request may spend on the pool."),
  MAX_QUEUE: whole(0).default(256).describe("Requests that may wait for the pool."),
  MAX_QUEUE_BYTES: whole(1)
    .default(256 * MIB)
    .describe("Bodies and answers of all requests, from before a body is read until its answer has left."),
  MAX_BODY_BYTES: whole(1, 256 * MIB)
    .optional()
    .describe("A request's body, as sent and as inflated. Unset: 16777216, or what a smaller WORKER_HEAP_MB can take."),
  MAX_RESPONSE_BYTES: whole(1)
    .default(DEFAULT_LIMITS.maxResponseBytes)
    .describe("An answer, in any format, before it is compressed."),
  MAX_TRADES: whole(1).default(DEFAULT_LIMITS.maxTrades).describe("Trades in a book."),
  MAX_SCENARIO_PAIRS: whole(1, 1e9).default(DEFAULT_LIMITS.maxScenarioPairs).describe("Trades × scenarios."),
  MAX_ASSETS: whole(1).default(DEFAULT_LIMITS.maxAssets).describe("Assets in a trade."),
  MAX_OBSERVATIONS: whole(1)
    .default(DEFAULT_LIMITS.maxObservations)
    .describe("Observations in a trade, over all legs."),
  MAX_WORK_SECONDS: seconds
    .default(DEFAULT_LIMITS.maxWorkSeconds)
    .describe("A request's work, as estimated before pricing."),
  MAX_INTEGRATION_SECONDS: seconds
    .default(DEFAULT_LIMITS.maxIntegrationSeconds)
    .describe("The work spent refining one integrated price."),
});

type Environment = z.infer<typeof environment>;
type HeapAndBody = Record<"WORKER_HEAP_MB" | "MAX_BODY_BYTES", number>;

/** Each setting has the name of its variable. `limits` are those that the library shares. */
export type Settings = Environment & HeapAndBody & { WORKERS: number; limits: Limits };

/** A heap and a body limit that suit each other. Whichever is unset follows the other. */
function heapAndBody(env: Environment, nodeOptions: string): HeapAndBody {
  const forced = heapOption(nodeOptions);
  const heap = forced?.mb ?? env.WORKER_HEAP_MB ?? leastHeapMb(Math.max(env.MAX_BODY_BYTES ?? 0, DEFAULT_BODY_BYTES));
  const body = env.MAX_BODY_BYTES ?? Math.min(Math.max(largestBodyBytes(heap), MIB), DEFAULT_BODY_BYTES);
  const least = leastHeapMb(body);
  if (heap >= least) return { WORKER_HEAP_MB: heap, MAX_BODY_BYTES: body };
  throw new Error(
    `${forced?.name ?? "WORKER_HEAP_MB"} gives a heap of ${heap} MB, in which one body of ${body} bytes could abort the process. Use ${least} or more, or lower MAX_BODY_BYTES.`,
  );
}

export function readSettings(variables: NodeJS.ProcessEnv, nodeArguments: string[] = []): Settings {
  const { data: env, error } = environment.safeParse(variables);
  if (!env) {
    const lines = error.issues.map(({ path: [name], message }) => {
      const value = name === "API_KEYS" ? "" : `=${show(variables[String(name)])}`;
      return `${String(name)}${value} is not valid: ${message}.`;
    });
    throw new Error(lines.join("\n"));
  }
  return {
    ...env,
    ...heapAndBody(env, [variables.NODE_OPTIONS, ...nodeArguments].join(" ")),
    WORKERS: env.WORKERS ?? usableCpus(),
    limits: {
      maxTrades: env.MAX_TRADES,
      maxScenarioPairs: env.MAX_SCENARIO_PAIRS,
      maxAssets: env.MAX_ASSETS,
      maxObservations: env.MAX_OBSERVATIONS,
      maxWorkSeconds: env.MAX_WORK_SECONDS,
      maxIntegrationSeconds: env.MAX_INTEGRATION_SECONDS,
      maxResponseBytes: env.MAX_RESPONSE_BYTES,
    },
  };
}

/** Each environment variable, with its default if it has one. */
export function describeSettings(): { name: string; fallback: string; description: string }[] {
  return Object.entries(environment.shape).map(([name, schema]) => ({
    name,
    fallback: String(schema.parse(undefined) ?? ""),
    description: schema.description ?? "",
  }));
}
