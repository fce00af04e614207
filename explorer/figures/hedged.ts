// The price that a hedger ends up with. It is three values from the service, each at zero volatility: the deals' own,
// the market's for the same quantities, and that of 1.00 a unit, which turns the other two into prices.
import { line, ruleX } from "@observablehq/plot";
import type { Deals } from "../answers/deals.js";
import { LARGE } from "../answers/subject.js";
import { isSellers, isStrip, legsOf, sizeOf, sumName } from "../request/deals.js";
import type { DealPayoff, PeriodDeal } from "../types.js";
import { BLUE, chart, GREY, legend } from "../view/chart.js";
import { Choice } from "../view/choice.js";
import { caption } from "../view/dom.js";
import { grouped } from "../view/notices.js";
import { around, count, figure, tick } from "../view/numbers.js";
import { flagMarks, type Sample, sampleNotices, sampleTips } from "../view/samples.js";
import type { Figure } from "./figure.js";
import { type Sweep, sweepsOf, WIDEST } from "./sweeps.js";

const choice = new Choice("For");

const MARKET: DealPayoff[] = [{ side: "buy", type: "swap", strike: 0 }];
const ONE_A_UNIT: DealPayoff[] = [...MARKET, { side: "sell", type: "swap", strike: 1 }];
/** The move, as a share of a price, that shows how fast the market's average follows. */
const PROBE = 0.01;

function hedgerOf(deal: PeriodDeal): string {
  return `${isSellers(deal) ? "seller" : "buyer"} of ${sumName(legsOf(deal))}${deal.exercise ? " by swaption" : ""}`;
}

function sweepWith({ holding }: Deals, deals: PeriodDeal[], payoffs?: DealPayoff[]): Sweep {
  const plain = { premium: undefined, exercise: undefined };
  return sweepsOf(holding(payoffs ? deals.map((deal) => ({ ...deal, ...plain, payoffs })) : deals))[0];
}

async function valuesAt(sweep: Sweep, xs: number[]): Promise<number[]> {
  return (await sweep.outcomesAt(xs, true)).map(({ y, failure }) => {
    if (failure !== undefined) throw new Error(failure);
    return y;
  });
}

/** How far from `expected` the axis goes: well past every strike. */
function reachOf(deals: PeriodDeal[], expected: number): number {
  const strikes = deals.flatMap(({ payoffs }) => payoffs.flatMap(({ strike }) => strike));
  return strikes.reduce<number>(
    (most, strike) => Math.max(most, 1.8 * Math.abs(Number(strike) - expected)),
    0.25 * Math.abs(expected),
  );
}

async function curveOf(
  subject: Deals,
  deals: PeriodDeal[],
): Promise<{ expected: number; samples: Sample[] } | undefined> {
  const market = sweepWith(subject, deals, MARKET);
  const { centre, unit, least } = market;
  const [[volume], [now, probed]] = await Promise.all([
    valuesAt(sweepWith(subject, deals, ONE_A_UNIT), [centre]),
    valuesAt(market, [centre, centre + PROBE * unit]),
  ]);
  if (!(volume > 0)) return undefined;
  const expected = now / volume;
  const toStrikes = (reachOf(deals, expected) * volume * PROBE * unit) / Math.abs(probed - now);
  // A differential near 0 gives no scale of its own.
  const reach = market.isShare ? toStrikes : Math.max(toStrikes, (WIDEST * unit) / 2);
  const each = deals.reduce((sum, deal) => sum + sizeOf(deal), 0) > LARGE ? 8 : 30;
  const xs = Number.isFinite(reach) ? around(centre, reach / each, each).filter((x) => x > least) : [centre];
  const [bought, outcomes] = await Promise.all([valuesAt(market, xs), sweepWith(subject, deals).outcomesAt(xs, true)]);
  const sign = isSellers(deals[0]) ? 1 : -1;
  const samples = outcomes.map(({ y, failure }, k) => ({
    x: bought[k] / volume,
    y: (bought[k] + sign * y) / volume,
    failure,
    warnings: [],
  }));
  return { expected, samples };
}

export const hedged: Figure<Deals> = {
  id: "hedged",
  title: "The hedger's price",
  isHeavy: true,
  choices: [choice],
  async load(subject) {
    // A deal that has been paid needs no market, and may have none.
    const isQuoted = (deal: PeriodDeal): boolean =>
      legsOf(deal).every(({ asset }) => Object.hasOwn(subject.market.assets, asset));
    const groups = grouped(subject.picked.filter(isStrip).filter(isQuoted), hedgerOf);
    if (groups.length === 0) return undefined;
    const deals = groups[choice.among(groups.map(([first]) => `a ${hedgerOf(first)}`))];
    const curve = await curveOf(subject, deals);
    if (!curve) return () => [caption("No quantity is left to be paid.")];
    const { expected, samples } = curve;
    const what = `What a ${hedgerOf(deals[0])} ${isSellers(deals[0]) ? "receives" : "pays"} for a unit`;
    const over = `over the unpaid periods of ${deals.length > 1 ? count(deals.length, "deal") : deals[0].id}`;
    if (samples.length === 1)
      return () => [
        caption(`${what}, ${over}, is fixed: ${figure(samples[0].y)} hedged, and ${figure(expected)} not.`),
      ];
    return (width) => [
      chart(width, {
        ariaLabel: `${what}, hedged and not, against the market's average price`,
        height: 240,
        x: { label: "The market's average price", tickFormat: tick, ticks: 6 },
        y: { label: isSellers(deals[0]) ? "Price received" : "Price paid", tickFormat: tick, grid: true, nice: true },
        marks: [
          ruleX([expected], { strokeOpacity: 0.3, className: "expected" }),
          line(samples, { x: "x", y: "x", stroke: GREY, strokeDasharray: "4 3" }),
          line(samples, { x: "x", y: "y", stroke: BLUE, strokeWidth: 2.5, className: "curve" }),
          flagMarks(samples),
          sampleTips(samples, ({ x, y }) => `Market ${figure(x, 4)}\nHedged ${figure(y, 4)}`),
        ],
      }),
      legend([
        ["━", BLUE, "Hedged"],
        ["╍", GREY, "Not hedged"],
        ["│", GREY, `Today's curve, ${figure(expected, 4)}`],
      ]),
      caption(
        `${what}, with any premium, ${over}.`,
        deals[0].exercise && "Until the exercise date, the choice is taken to be made at that same price.",
      ),
      ...sampleNotices(samples, figure),
    ];
  },
};
