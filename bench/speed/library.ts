// The library's timings: whole calls of price(), from the build in dist/.
import { type PriceRequest, type PriceResponse, price } from "../../dist/index.js";
import { figure, logLogPlot, table } from "../output.js";
import { baselinePrice } from "./baseline.js";
import { bytesFor } from "./memory.js";
import { duration, timeTogether } from "./timing.js";
import { BASKET, H1, W1, W2, W3, W4, W5, W6, W7, W8, W9, type Workload, w5With } from "./workloads.js";

/** The trades that the baseline can price. */
const OF_THE_PAPER = [W1, W2, W3, W4, W5, BASKET];

/** The distance from the exact price, or from a tight integration where none is published. */
export function errorOf({ exact, request }: Workload, value: number): number {
  return Math.abs(value - (exact ?? price({ ...request(0), method: { name: "integration" }, tolerance: 2e-5 }).price));
}

function baselineOf(workload: Workload): (call: number) => number {
  const gap = Math.abs(baselinePrice(workload.request(0)) - price(workload.request(0)).price);
  if (!(gap < 1e-8)) throw new Error(`The baseline differs from the pricer by ${gap} on ${workload.name}`);
  return (call) => baselinePrice(workload.request(call));
}

export function prices(): string {
  const rows = [W1, W2, W3, W4, W5, BASKET, W6, W7, W8, W9, H1].map((workload) => {
    const ours = (call: number): PriceResponse => price(workload.request(call));
    // Small trades take thousands of calls to be compiled in full.
    timeTogether({ ours }, 20);
    if (!OF_THE_PAPER.includes(workload)) return [workload.name, duration(timeTogether({ ours }, 40).ours), "", ""];
    const times = timeTogether({ ours, baseline: baselineOf(workload) }, workload === W5 ? 9 : 40);
    const error = figure(errorOf(workload, ours(0).price), 1);
    return [workload.name, duration(times.ours), error, `${figure(times.baseline / times.ours)}×`];
  });
  return table(["Trade", "`price()`", "Error", "Our speed over the baseline's"], rows);
}

export function scaling(): { text: string; plot: string } {
  const counts = [3, 10, 25, 80, 252, 800, 2520, 6600];
  const timeAll = (dates: number[], job: (request: PriceRequest) => unknown, rounds: number): Record<string, number> =>
    timeTogether(
      Object.fromEntries(
        dates
          .map((count) => [count, w5With(count)] as const)
          .map(([count, { request }]) => [count, (call: number) => job(request(call))]),
      ),
      rounds,
    );
  const ours = timeAll(counts, price, 40);
  const baseline = timeAll(counts.slice(0, 5), baselinePrice, 3);
  const [small, large] = [252, 2520].map((dates) => bytesFor("dates", dates));
  const error = (workload: Workload): string => figure(errorOf(workload, price(workload.request(0)).price), 1);
  const ratio = (value: number): string => `${figure(value, 3)} times`;
  const text = `From 252 dates to 2,520, W5 takes ${ratio(ours[2520] / ours[252])} the time and ${ratio(large / small)} the memory, which is then ${figure(large / 1e6)} MB. Its error is then ${error(w5With(2520))}.`;
  const points = (times: Record<string, number>): [number, number][] =>
    Object.entries(times).map(([dates, time]) => [Number(dates), time]);
  const plot = logLogPlot(
    "Time of one price of W5, by number of dates",
    { label: "Dates for each of three assets", from: 0, to: 4 },
    { label: "Milliseconds", from: -3, to: 4 },
    [
      { name: "price(), whole", points: points(ours), joined: true },
      { name: "Baseline: the paper's triple sum", points: points(baseline), joined: true },
    ],
  );
  return { text, plot };
}

export function greeks(rounds = 40): string {
  const firstOrder = ["delta", "vega", "correlation", "rho", "theta", "strike", "buckets"] as const;
  const rows = [W3, W5, W7, W8, BASKET].map(({ name, request }) => {
    const asking = (asked: PriceRequest["greeks"]) => (call: number) => price({ ...request(call), greeks: asked });
    const times = timeTogether({ price: asking(false), first: asking([...firstOrder]), all: asking(true) }, rounds);
    const cost = (time: number): string => figure(time / times.price);
    return [name, cost(times.first), cost(times.all)];
  });
  return table(["Trade", "All first-order Greeks, in prices", "With gamma"], rows);
}
