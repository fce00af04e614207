// npm run accuracy [-- --write]
import { figure, logLogPlot, publish, quantile, table } from "../output.js";
import { type Measurement, measure, type Result } from "./measure.js";
import { smileTable } from "./smiles.js";
import { PRODUCTS, type Regime } from "./trades.js";
import { trust } from "./trust.js";

/** The estimate was fitted on seeds from 100,000 up, so these trades are new to it. */
const COUNTS: Record<Regime, number> = { desk: 700, stress: 400, edge: 400 };
const REGIMES = Object.keys(COUNTS) as Regime[];
const all = REGIMES.flatMap((regime) => Array.from({ length: COUNTS[regime] }, (_, seed) => measure(regime, seed)));

type Pick = (trade: Measurement) => Result;
const third: Pick = ({ geometric }) => geometric[3];
const inRegime = (regime: Regime): Measurement[] => all.filter((trade) => trade.regime === regime);
const share = (trades: Measurement[], holds: (trade: Measurement) => boolean): string =>
  `${figure((100 * trades.filter(holds).length) / trades.length, 3)}%`;
const spread = (values: number[]): string =>
  `${figure(quantile(values, 0.5), 1)} / ${figure(quantile(values, 0.95), 2)}`;
const errors = (trades: Measurement[], pick: Pick): string => spread(trades.map((trade) => pick(trade).error));
const accepted = (trade: Measurement): boolean => trade.auto.engine === "expansion";
const byRegime = (label: string, cell: (trades: Measurement[]) => string | number): (string | number)[] => [
  label,
  ...REGIMES.map((regime) => cell(inRegime(regime))),
];
const header = (first: string): string[] => [first, ...REGIMES.map((regime) => `\`${regime}\` (${COUNTS[regime]})`)];

const orders = table(header("Median / 95th percentile, bp"), [
  ...(["geometric", "levy"] as const).flatMap((proxy) =>
    [0, 1, 2, 3].map((order) =>
      byRegime(`Order ${order}, ${proxy}`, (trades) => errors(trades, (trade) => trade[proxy][order])),
    ),
  ),
  byRegime("The reference's own estimate", (trades) => spread(trades.map(({ uncertainty }) => uncertainty))),
]);

const products = table(
  header("Order 3, geometric: median / 95th percentile, bp"),
  PRODUCTS.map((product) =>
    byRegime(product, (trades) =>
      errors(
        trades.filter((trade) => trade.product === product),
        third,
      ),
    ),
  ),
);

const covers = (pick: Pick) => (trades: Measurement[]) =>
  share(trades, (trade) => pick(trade).error <= pick(trade).estimate + trade.uncertainty);
const coverage = table(header(""), [
  byRegime("Estimate covers the error: order 3, geometric", covers(third)),
  byRegime(
    "Estimate covers the error: order 3, Levy",
    covers(({ levy }) => levy[3]),
  ),
  byRegime(
    "Estimate covers the error: integration",
    covers(({ integration }) => integration),
  ),
  byRegime("Order 3 is within 1 bp", (trades) => share(trades, (trade) => third(trade).error <= 1)),
  byRegime("`auto` takes order 3", (trades) => share(trades, accepted)),
  byRegime(
    "`auto` is over 1 bp off with no warning",
    (trades) => trades.filter(({ auto, uncertainty }) => auto.estimate <= 1 && auto.error > 1 + uncertainty).length,
  ),
  byRegime("Worst error of an accepted order 3, bp", (trades) =>
    figure(Math.max(...trades.filter(accepted).map(({ auto }) => auto.error))),
  ),
]);

const BANDS = [0, 0.1, 0.25, 0.5, 1, 2, 4, Infinity];
const variance = table(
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
      share(trades, (trade) => third(trade).error <= 1),
      share(trades, accepted),
    ];
  }),
);

const points = (trades: Measurement[]): [number, number][] =>
  trades.map((trade) => [trade.totalVariance, third(trade).error]);
const plot = logLogPlot(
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

publish(
  "accuracy.md",
  { coverage, variance, orders, products, trust: trust(), smile: smileTable() },
  { "error-by-variance.svg": plot },
);
