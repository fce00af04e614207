// The method `copula`, and `smileError`, beside the smile rule's price.
import { pathToFileURL } from "node:url";
import { type PriceRequest, price } from "../../dist/index.js";
import { Market } from "../../dist/market/market.js";
import { withScratch } from "../../dist/math/vector.js";
import { resolveTrade } from "../../dist/model/resolve.js";
import { smileError } from "../../dist/model/smile/error.js";
import { figure, table } from "../output.js";
import { duration, timeTogether } from "./timing.js";
import { W8, w5With } from "./workloads.js";

const DATES = [250, 2500];

function byCopula(request: PriceRequest): void {
  if (price({ ...request, method: { name: "copula" } }).warnings.length > 0) throw new Error("The price has a warning");
}

/** W5, with a share's skew on each asset. */
function smiledW5(dates: number): (call: number) => void {
  const { option, market } = w5With(dates).request(0);
  const assets = Object.entries(market.assets).map(([name, { spot, volatility }]) => {
    const volatilities = [1.22, 1.1, 1, 0.93, 0.9].map((ratio) => ratio * Number(volatility));
    return [name, { spot, smile: [{ date: 1, deltas: [-0.1, -0.25, 0.5, 0.25, 0.1], volatilities }] }];
  });
  const smiled = { ...market, assets: Object.fromEntries(assets) };
  return (call) => byCopula({ option: { ...option, strike: option.strike + 1e-9 * call }, market: smiled });
}

export function copulaTimes(): string {
  const { option, market } = W8.request(0);
  const trade = resolveTrade(option, Market.whole(market));
  const { rule, estimate, copula } = timeTogether(
    {
      rule: (call) => price(W8.request(call)),
      estimate: () => withScratch(() => smileError(trade)),
      copula: (call) => byCopula(W8.request(call)),
    },
    60,
  );
  const { short, long } = timeTogether({ short: smiledW5(DATES[0]), long: smiledW5(DATES[1]) }, 7);
  return table(
    ["Work", "Time", "Ratio"],
    [
      ["W8's `smileError`", duration(estimate), `adds ${figure((100 * estimate) / (rule - estimate))}%`],
      ["W8 by `copula`, to 1 bp", duration(copula), `${figure(copula / rule)} of the rule's prices`],
      [`W5 with smiles by \`copula\`, ${DATES[0]} dates`, duration(short), ""],
      [`The same, ${figure(DATES[1])} dates`, duration(long), `${figure(long / short)} times as long`],
    ],
  );
}

if (import.meta.url === pathToFileURL(process.argv[1]).href) console.log(copulaTimes());
