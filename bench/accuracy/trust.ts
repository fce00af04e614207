// How far the error estimates can be trusted. Run alone, it takes the number of trades, and the first.
import { pathToFileURL } from "node:url";
import { type PriceRequest, type PriceResponse, price } from "../../src/index.js";
import { figure, table } from "../output.js";
import { drawTightSpread, requestOf } from "./corners.js";
import { drawStrip } from "./strips.js";
import { Draws, drawTrade } from "./trades.js";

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

/** Other points, and more of them. Gauss-Hermite has no other points, so the grid checks it. */
function referenceFor(request: PriceRequest, { method }: PriceResponse, doublings = 3): PriceResponse {
  if (method.name !== "integration") throw new Error("The integration engine was not used");
  const finer =
    method.rule === "hermite" ? { rule: "grid" as const, level: 1 } : { level: (method.level ?? 0) + doublings };
  return price({ ...request, method: { ...method, ...finer, seed: 1 } });
}

function judge({ price: value, errorEstimate, tolerance, warnings }: PriceResponse, reference: PriceResponse): Verdict {
  const error = Math.abs(value - reference.price);
  const warned = warnings.some(({ code }) => code === "tolerance-not-met");
  // The two errors are independent, so their estimates add in squares.
  const covered = error <= Math.hypot(errorEstimate, reference.errorEstimate);
  return { covered, warned, silent: !warned && error > tolerance, error: error / tolerance };
}

function integrated(request: PriceRequest): PriceResponse {
  return price({ ...request, method: { name: "integration" } }, BRIEF);
}

export function trial(index: number): Trial {
  const set = TURNS[index % TURNS.length];
  const request = set === "strips" ? drawStrip(FIRST_SEED + index) : drawTrade(set, FIRST_SEED + index).request;
  const response = integrated(request);
  const reference = referenceFor(request, response);
  return { set, request, integration: judge(response, reference), auto: judge(price(request, BRIEF), reference) };
}

/** The default method on one tight spread. There are many of them, so the reference is a cheaper one. */
export function tightSpreadTrial(index: number): Verdict & { expanded: boolean } {
  const draws = new Draws(FIRST_SEED + index);
  const request = requestOf(drawTightSpread((low, high) => draws.between(low, high)));
  const response = price(request, BRIEF);
  const expanded = response.method.name === "expansion";
  const reference = expanded
    ? integrated({ ...request, tolerance: response.tolerance / 4 })
    : referenceFor(request, response, 1);
  return { ...judge(response, reference), expanded };
}

/** The rows of a table: what each is called, and its figure for some verdicts. */
const FIGURES: Record<string, (all: Verdict[]) => string | number> = {
  "the estimate covers the error": (all) => `${figure((100 * all.filter((v) => v.covered).length) / all.length, 4)}%`,
  "over the tolerance with no warning": (all) => all.filter((v) => v.silent).length,
  "worst error with no warning, bp": (all) => figure(Math.max(...all.map((v) => (v.warned ? 0 : v.error)))),
  "warns that the tolerance is not met": (all) => all.filter((v) => v.warned).length,
};

function verdictRows(method: string, groups: Verdict[][]): (string | number)[][] {
  return Object.entries(FIGURES).map(([name, cell]) => [`\`${method}\`: ${name}`, ...groups.map(cell)]);
}

function header(names: string[], groups: unknown[][]): string[] {
  return ["", ...names.map((name, k) => `${name} (${figure(groups[k].length, 6)})`)];
}

export function trust(count = 5000, first = 0): string {
  const trials = Array.from({ length: count }, (_, k) => trial(first + k));
  const groups = [...SETS.map((set) => trials.filter((one) => one.set === set)), trials];
  const rows = (["integration", "auto"] as const).flatMap((method) =>
    verdictRows(
      method,
      groups.map((group) => group.map((one) => one[method])),
    ),
  );
  return table(header([...SETS.map((set) => `\`${set}\``), "All"], groups), rows);
}

export function tightSpreads(count = 20_000, first = 0): string {
  const trials = Array.from({ length: count }, (_, k) => tightSpreadTrial(first + k));
  const groups = [trials.filter((one) => one.expanded), trials.filter((one) => !one.expanded), trials];
  return table(header(["Expanded", "Integrated", "All"], groups), verdictRows("auto", groups));
}

if (import.meta.url === pathToFileURL(process.argv[1]).href) console.log(trust(...process.argv.slice(2).map(Number)));
