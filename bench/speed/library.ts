// The library's timings: whole calls of price(), from the build in dist/.
import { type PriceRequest, price } from "../../dist/index.js";
import { figure, logLogPlot, table } from "../output.js";
import { baselinePrice } from "./baseline.js";
import { bytesFor } from "./memory.js";
import type { PeerRow } from "./quantlib.js";
import { duration, timeTogether } from "./timing.js";
import { BASKET, W1, W2, W3, W4, W5, W7, W8, type Workload, w5With } from "./workloads.js";

/** The distance from the exact price, or from a tight integration where none is published. */
function errorOf({ exact, request }: Workload, value: number): number {
  return Math.abs(value - (exact ?? price({ ...request(0), method: { name: "integration" }, tolerance: 2e-5 }).price));
}

function baselineOf(workload: Workload): (call: number) => number {
  const gap = Math.abs(baselinePrice(workload.request(0)) - price(workload.request(0)).price);
  if (!(gap < 1e-8)) throw new Error(`The baseline differs from the pricer by ${gap} on ${workload.name}`);
  return (call) => baselinePrice(workload.request(call));
}

export function prices(peers: PeerRow[]): string {
  const rows = [W1, W2, W3, W4, W5, BASKET].map((workload) => {
    const jobs = { ours: (call: number) => price(workload.request(call)), baseline: baselineOf(workload) };
    timeTogether({ ours: jobs.ours }, 20);
    const times = timeTogether(jobs, workload === W5 ? 9 : 40);
    const peer = peers.find(({ name }) => name === workload.name);
    return [
      workload.name,
      duration(times.ours),
      figure(errorOf(workload, jobs.ours(0).price), 1),
      duration(times.baseline),
      `${figure(times.baseline / times.ours)}×`,
      peer ? `${peer.engine}: ${duration(peer.milliseconds)}, error ${figure(errorOf(workload, peer.price), 1)}` : "",
    ];
  });
  return table(["Trade", "`price()`", "Error", "Baseline", "Speed-up", "QuantLib"], rows);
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
  const text = table(
    ["W5 with", "Time", "Memory", "Error"],
    [
      ["252 dates", duration(ours[252]), `${figure(small / 1000)} kB`, error(W5)],
      ["2,520 dates", duration(ours[2520]), `${figure(large / 1000)} kB`, error(w5With(2520))],
      ["Ratio", `${figure(ours[2520] / ours[252], 3)}×`, `${figure(large / small, 3)}×`, ""],
    ],
  );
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
    const cost = (time: number): string => `${duration(time)} (${figure(time / times.price)} prices)`;
    return [name, cost(times.first), cost(times.all)];
  });
  return table(["Trade", "All first-order Greeks", "With gamma"], rows);
}

export function integrationBesideQuantLib(peers: PeerRow[]): string {
  const peer = peers.find(({ name }) => name === "W3");
  if (!peer) return "";
  const tolerance = errorOf(W3, peer.price);
  const job = (call: number): unknown => price({ ...W3.request(call), method: { name: "integration" }, tolerance });
  const { time } = timeTogether({ time: job }, 12);
  return `With QuantLib's error above as its tolerance, integration prices W3 in ${duration(time)}: ${figure(peer.milliseconds / time)} times as fast.`;
}
