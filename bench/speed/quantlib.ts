// QuantLib's C++ engines, in turns with ours. QUANTLIB names the folder that has its include/ and lib/.
import { execFileSync } from "node:child_process";
import { mkdirSync } from "node:fs";
import { fileURLToPath } from "node:url";
import { type Option, price, priceDeals } from "../../dist/index.js";
import { figure, quantile, table } from "../output.js";
import { flatten } from "./baseline.js";
import { type HedgeBook, hedgeBook, optionByOption, UNTUNED_SEED } from "./hedge-book.js";
import { errorOf } from "./library.js";
import { duration, timeTogether } from "./timing.js";
import { H1, W1, W2, W3, W4, W5, W9, type Workload } from "./workloads.js";

/** What quantlib.cpp reads. */
type Job = (string | number)[];
type Driver = (job: Job) => string;

function buildDriver(folder: string): Driver {
  const cache = fileURLToPath(new URL("../../node_modules/.cache", import.meta.url));
  mkdirSync(cache, { recursive: true });
  const source = fileURLToPath(new URL("quantlib.cpp", import.meta.url));
  const libraries = [`-L${folder}/lib`, `-Wl,-rpath,${folder}/lib`, "-lQuantLib"];
  execFileSync("g++", ["-O2", "-std=c++17", `-I${folder}/include`, source, "-o", `${cache}/quantlib`, ...libraries]);
  return (job) => execFileSync(`${cache}/quantlib`, { input: job.join(" "), encoding: "utf8" }).trim();
}

/** QuantLib has no Asian basket, so each observation is an asset. */
function basketJob(engine: string, { request }: Workload): Job {
  const { amounts, covariance, discount } = flatten(request(0));
  const rows = covariance.slice(1).flatMap((row) => [...row].slice(1));
  return [engine, -amounts[0], -Math.log(discount), amounts.length - 1, ...amounts.slice(1), ...rows];
}

/** The first leg's observations on a market, as days from its date, with the first one's forward and its smile's volatility. */
function averageOf(
  option: Option,
  market: HedgeBook["market"],
): { days: number[]; forward: number; volatility: number } {
  const { observations = [] } = price({ option, market, explain: true }).explanation ?? {};
  const own = observations.filter(({ asset }) => asset === option.legs[0].asset);
  const [{ forward = Number.NaN, volatility = Number.NaN }] = own;
  return { days: own.map(({ time }) => Math.round(365 * time)), forward, volatility };
}

function asians(quotes: number[], days: number[], options: Option[]): Job {
  const terms = options.flatMap(({ type, strike }) => [type === "call" ? 1 : -1, strike]);
  return [...quotes, days.length, ...days, options.length, ...terms];
}

function monthJob(): Job {
  const { option, market } = W9.request(0);
  const { days, forward } = averageOf(option, market);
  return ["asian", ...asians([forward, 0.04, 0.04, Number(market.assets.S.volatility)], days, [option])];
}

/** W4, with time rescaled so that its 252 dates fall on whole days. */
function yearJob(): Job {
  const scale = 365 / 252;
  const days = Array.from({ length: 252 }, (_, k) => k + 1);
  return ["asian", ...asians([100, 0.05 * scale, 0, 0.3 * Math.sqrt(scale)], days, [W4.request(0).option])];
}

/** The book's calls and puts. The engine has no roll, smile or spread, so each average is one flat asset, and swaps are free. */
function loopJob(book: HedgeBook, markets: number): Job {
  const deals = book.deals.filter(({ payoffs }) => payoffs[0].type !== "swap");
  const byAverage = new Map<string, Option[]>();
  for (const { option } of optionByOption({ ...book, deals })) {
    const key = JSON.stringify([option.legs, option.expiry]);
    if (!byAverage.has(key)) byAverage.set(key, []);
    byAverage.get(key)?.push(option);
  }
  const averages = [...byAverage.values()].flatMap((options) => {
    const { days, forward, volatility } = averageOf(options[0], book.market);
    return asians([options[0].legs.length > 1 ? 27 : forward, 0.04, 0.04, volatility], days, options);
  });
  return ["loop", markets, byAverage.size, ...averages];
}

interface Race {
  name: string;
  engine: string;
  job: Job;
  ours(call: number): unknown;
  rounds: number;
  /** Of QuantLib's price, where both price the same thing. */
  workload?: Workload;
}

function races(): Race[] {
  const trade = (workload: Workload, engine: string, job: Job, rounds = 15): Race => {
    return { name: workload.name, engine, job, rounds, workload, ours: (call) => price(workload.request(call)) };
  };
  const book = hedgeBook(UNTUNED_SEED);
  const { deals, market, scenarios } = book;
  const loop = { engine: "A loop of Turnbull-Wakeman", job: loopJob(book, 1), rounds: 7 };
  return [
    trade(W1, "Choi, λ = 10", basketJob("choi", W1)),
    trade(W2, "Deng-Li-Zhou", basketJob("deng", W2)),
    trade(W3, "Deng-Li-Zhou", basketJob("deng", W3)),
    trade(W4, "Turnbull-Wakeman", yearJob()),
    trade(W5, "Deng-Li-Zhou", basketJob("deng", W5), 3),
    trade(W9, "Turnbull-Wakeman", monthJob()),
    trade(H1, "Choi, λ = 10", basketJob("choi", H1)),
    { ...loop, name: "B1's values", ours: () => priceDeals({ deals, market }) },
    { ...loop, name: "With `quick`", ours: () => priceDeals({ deals, market, quick: true }) },
    {
      ...loop,
      name: `And under its ${scenarios.length} scenarios`,
      job: loopJob(book, 1 + scenarios.length),
      rounds: 1,
      ours: () => priceDeals({ ...book, quick: true }),
    },
  ];
}

function run({ name, engine, job, ours, rounds, workload }: Race, driver: Driver): string[] {
  timeTogether({ ours }, workload ? 40 : 3);
  const turns = Array.from({ length: rounds }, () => {
    const [value, theirs] = driver(job).split(" ").map(Number);
    return { value, theirs, ...timeTogether({ ours }, 1) };
  });
  const [theirTime, ourTime] = (["theirs", "ours"] as const).map((side) =>
    quantile(
      turns.map((turn) => turn[side]),
      0.5,
    ),
  );
  const error = workload ? figure(errorOf(workload, turns[0].value), 1) : "";
  return [name, engine, error, duration(theirTime), `${figure(theirTime / ourTime)}×`];
}

/** Undefined without QuantLib. */
export function besideQuantLib(): string | undefined {
  const folder = process.env.QUANTLIB;
  if (!folder) return undefined;
  const driver = buildDriver(folder);
  const header = ["Work", `QuantLib ${driver(["version"])}`, "Its error", "Its time", "Our speed over its"];
  return table(
    header,
    races().map((race) => run(race, driver)),
  );
}
