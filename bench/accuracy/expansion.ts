// The expansion against the integration engine, on drawn trades.
import { figure, logLogPlot, quantile, table } from "../output.js";
import { type Measurement, measure, type Result } from "./measure.js";
import { percentage } from "./percentage.js";
import { PRODUCTS, type Regime } from "./trades.js";

/** The estimate was fitted on seeds from 100,000 up, so these trades are new to it. */
const COUNTS: Record<Regime, number> = { desk: 700, stress: 400, edge: 400 };
const REGIMES = Object.keys(COUNTS) as Regime[];

type Pick = (trade: Measurement) => Result;
const third: Pick = ({ geometric }) => geometric[3];
const spread = (values: number[]): string =>
  `${figure(quantile(values, 0.5), 1)} / ${figure(quantile(values, 0.95), 2)}`;
const errors = (trades: Measurement[], pick: Pick): string => spread(trades.map((trade) => pick(trade).error));
const accepted = (trade: Measurement): boolean => trade.auto.engine === "expansion";
const header = (first: string): string[] => [first, ...REGIMES.map((regime) => `\`${regime}\` (${COUNTS[regime]})`)];

function byRegime(
  all: Measurement[],
  label: string,
  cell: (trades: Measurement[]) => string | number,
): (string | number)[] {
  return [label, ...REGIMES.map((regime) => cell(all.filter((trade) => trade.regime === regime)))];
}

function orders(all: Measurement[]): string {
  return table(header("Median / 95th percentile, bp"), [
    ...(["geometric", "levy"] as const).flatMap((proxy) =>
      [0, 1, 2, 3].map((order) =>
        byRegime(all, `Order ${order}, ${proxy}`, (trades) => errors(trades, (trade) => trade[proxy][order])),
      ),
    ),
    byRegime(all, "The reference's own estimate", (trades) => spread(trades.map(({ uncertainty }) => uncertainty))),
  ]);
}

function products(all: Measurement[]): string {
  return table(
    header("Order 3, geometric: median / 95th percentile, bp"),
    PRODUCTS.map((product) =>
      byRegime(all, product, (trades) =>
        errors(
          trades.filter((trade) => trade.product === product),
          third,
        ),
      ),
    ),
  );
}

const covers = (pick: Pick) => (trades: Measurement[]) =>
  percentage(trades, (trade) => pick(trade).error <= pick(trade).estimate + trade.uncertainty);

function coverage(all: Measurement[]): string {
  return table(header(""), [
    byRegime(all, "Estimate covers the error: order 3, geometric", covers(third)),
    byRegime(
      all,
      "Estimate covers the error: order 3, Levy",
      covers(({ levy }) => levy[3]),
    ),
    byRegime(
      all,
      "Estimate covers the error: integration",
      covers(({ integration }) => integration),
    ),
    byRegime(all, "Order 3 is within 1 bp", (trades) => percentage(trades, (trade) => third(trade).error <= 1)),
    byRegime(all, "`auto` takes order 3", (trades) => percentage(trades, accepted)),
    byRegime(
      all,
      "`auto` is over 1 bp off with no warning",
      (trades) => trades.filter(({ auto, uncertainty }) => auto.estimate <= 1 && auto.error > 1 + uncertainty).length,
    ),
    byRegime(all, "Worst error of an accepted order 3, bp", (trades) =>
      figure(Math.max(...trades.filter(accepted).map(({ auto }) => auto.error))),
    ),
  ]);
}

const BANDS = [0, 0.1, 0.25, 0.5, 1, 2, 4, Infinity];

function variance(all: Measurement[]): string {
  return table(
    ["Total variance", "Trades", "Order 3: median / 95th percentile, bp", "Within 1 bp", "`auto` takes it"],
    BANDS.slice(1).map((top, k) => {
      const trades = all.filter(
        ({ regime, totalVariance }) => regime !== "edge" && totalVariance >= BANDS[k] && totalVariance < top,
      );
      const band = top === Infinity ? `over ${BANDS[k]}` : `${BANDS[k]} to ${top}`;
      return [
        band,
        trades.length,
        errors(trades, third),
        percentage(trades, (trade) => third(trade).error <= 1),
        percentage(trades, accepted),
      ];
    }),
  );
}

const points = (trades: Measurement[]): [number, number][] =>
  trades.map((trade) => [trade.totalVariance, third(trade).error]);

function plot(all: Measurement[]): string {
  return logLogPlot(
    "Error of order 3, by total variance",
    { label: "Largest volatility² × expiry", from: -3, to: 2 },
    { label: "Error, bp of notional", from: -6, to: 4 },
    [
      { name: "auto takes order 3", points: points(all.filter(accepted)) },
      { name: "auto integrates instead", points: points(all.filter((trade) => !accepted(trade))) },
      {
        name: "Default tolerance",
        points: [
          [1e-3, 1],
          [100, 1],
        ],
        joined: true,
      },
    ],
  );
}

export function expansionReport(): { sections: Record<string, string>; plot: string } {
  const all = REGIMES.flatMap((regime) => Array.from({ length: COUNTS[regime] }, (_, seed) => measure(regime, seed)));
  const sections = { coverage: coverage(all), variance: variance(all), orders: orders(all), products: products(all) };
  return { sections, plot: plot(all) };
}
