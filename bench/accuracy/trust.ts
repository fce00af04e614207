// How far the integration engine's error estimate can be trusted. Run alone, it takes the number of trades, and the first.
import { pathToFileURL } from "node:url";
import { type PriceRequest, type PriceResponse, price } from "../../src/index.js";
import { figure, table } from "../output.js";
import { drawStrip } from "./strips.js";
import { drawTrade } from "./trades.js";

const SETS = ["desk", "stress", "edge", "strips"] as const;
/** The sets take turns in this order. */
const TURNS = ["desk", "stress", "edge", "strips", "desk"] as const;
/** Past the seeds of every trade that the engine was tuned on. */
const FIRST_SEED = 700_000;
/** A twentieth of the default budget keeps the references affordable. */
const BRIEF = { maxIntegrationSeconds: 0.3 };

export interface Verdict {
  covered: boolean;
  warned: boolean;
  /** Over the tolerance with no warning. */
  silent: boolean;
  /** Over the tolerance. */
  error: number;
}

export interface Trial {
  set: (typeof SETS)[number];
  request: PriceRequest;
  integration: Verdict;
  auto: Verdict;
}

/** Other points, eight times as many or more. Gauss-Hermite has no other points, so the grid checks it. */
function referenceFor(request: PriceRequest, { method }: PriceResponse): PriceResponse {
  if (method.name !== "integration") throw new Error("The integration engine was not used");
  const finer = method.rule === "hermite" ? { rule: "grid" as const, level: 1 } : { level: (method.level ?? 0) + 3 };
  return price({ ...request, method: { ...method, ...finer, seed: 1 } });
}

export function trial(index: number): Trial {
  const set = TURNS[index % TURNS.length];
  const request = set === "strips" ? drawStrip(FIRST_SEED + index) : drawTrade(set, FIRST_SEED + index).request;
  const integrated = price({ ...request, method: { name: "integration" } }, BRIEF);
  const reference = referenceFor(request, integrated);
  const judge = ({ price: value, errorEstimate, tolerance, warnings }: PriceResponse): Verdict => {
    const error = Math.abs(value - reference.price);
    const warned = warnings.some(({ code }) => code === "tolerance-not-met");
    // The two errors are independent, so their estimates add in squares.
    const covered = error <= Math.hypot(errorEstimate, reference.errorEstimate);
    return { covered, warned, silent: !warned && error > tolerance, error: error / tolerance };
  };
  return { set, request, integration: judge(integrated), auto: judge(price(request, BRIEF)) };
}

export function trustTable(trials: Trial[]): string {
  const groups = [...SETS.map((set) => trials.filter((one) => one.set === set)), trials];
  const rows = (["integration", "auto"] as const).flatMap((method) => {
    const row = (name: string, cell: (verdicts: Verdict[]) => string | number): (string | number)[] => [
      `\`${method}\`: ${name}`,
      ...groups.map((group) => cell(group.map((one) => one[method]))),
    ];
    return [
      row(
        "the estimate covers the error",
        (all) => `${figure((100 * all.filter((v) => v.covered).length) / all.length, 4)}%`,
      ),
      row("over the tolerance with no warning", (all) => all.filter((v) => v.silent).length),
      row("worst error with no warning, bp", (all) => figure(Math.max(...all.map((v) => (v.warned ? 0 : v.error))))),
      row("warns that the tolerance is not met", (all) => all.filter((v) => v.warned).length),
    ];
  });
  const names = [...SETS.map((set) => `\`${set}\``), "All"];
  return table(["", ...names.map((name, k) => `${name} (${figure(groups[k].length, 6)})`)], rows);
}

export function trust(count = 5000, first = 0): string {
  return trustTable(Array.from({ length: count }, (_, k) => trial(first + k)));
}

if (import.meta.url === pathToFileURL(process.argv[1]).href) console.log(trust(...process.argv.slice(2).map(Number)));
