// An option and a market, turned into one lognormal sum.
import { stepDiffusion } from "../engines/diffusion.js";
import { type LognormalSum, lognormalSum, type Sign } from "../engines/sum.js";
import { accrual } from "../market/curve.js";
import { SAME_TIME } from "../market/dates.js";
import { amountsOf, forwardAt, isExtrapolated } from "../market/level.js";
import type { Market } from "../market/market.js";
import { vector } from "../math/vector.js";
import type { Option } from "../schema/option.js";
import { refusal, show } from "../schema/problem.js";
import type { Warning } from "../schema/responses.js";
import { type Exposure, exposureTo } from "./exposure.js";
import { type LegSchedule, legSchedule } from "./schedule.js";

/** An option's dates and weights. They need nothing of the market but its valuation date and fixings. */
export interface Contract {
  expiry: number;
  payment: number;
  legs: LegSchedule[];
  /** Those with observations to come stand first, in the order of the sum's assets. */
  exposures: Exposure[];
  warnings: Warning[];
}

export interface ResolvedTrade {
  contract: Contract;
  market: Market;
  sum: LognormalSum;
  sign: Sign;
  quantity: number;
  discount: number;
}

export function resolveContract(option: Option, market: Market): Contract {
  const { clock } = market;
  const expiry = clock.time(option.expiry, () => "/option/expiry");
  const payment = option.payment === undefined ? expiry : clock.time(option.payment, () => "/option/payment");
  if (payment < expiry - SAME_TIME)
    throw refusal(
      "invalid-schedule",
      "/option/payment",
      `Payment (${option.payment}) is before expiry (${option.expiry}): move it to expiry or later.`,
    );
  if (payment < 0) {
    const field = option.payment === undefined ? "expiry" : "payment";
    throw refusal(
      "expired",
      `/option/${field}`,
      `The option was paid on ${option[field]}, before valuation: drop it, or give a later payment.`,
    );
  }

  const warnings: Warning[] = [];
  const legs: LegSchedule[] = [];
  const groups = new Map<string, { index: number; legs: LegSchedule[] }>();
  for (let index = 0; index < option.legs.length; index++) {
    const leg = option.legs[index];
    const weight = leg.weight < 0 ? leg.weight * (option.multiplicativeStrike ?? 1) : leg.weight;
    const schedule = legSchedule(leg, index, weight, expiry, clock, warnings);
    legs.push(schedule);
    const group = groups.get(leg.asset);
    if (group) group.legs.push(schedule);
    else groups.set(leg.asset, { index, legs: [schedule] });
  }
  const exposures: Exposure[] = [];
  const settled: Exposure[] = [];
  for (const [name, group] of groups) {
    const asset = market.asset(name, () => `/option/legs/${group.index}/asset`);
    const exposure = exposureTo(asset, group.legs, clock);
    (exposure.live ? exposures : settled).push(exposure);
  }
  exposures.push(...settled);
  return { expiry, payment, legs, exposures, warnings };
}

export function resolveTrade(option: Option, market: Market): ResolvedTrade {
  const contract = resolveContract(option, market);
  const live: Exposure[] = [];
  let constant = -option.strike;
  for (const exposure of contract.exposures) {
    const { asset, fixed, today, times, count } = exposure;
    if (exposure.live) live.push(exposure);
    constant += today === undefined ? fixed : fixed + today * forwardAt(asset.level, market.rate, 0);
    if (today === undefined && count === 0) continue;
    if (isExtrapolated(asset.level, today === undefined ? times[0] : 0, count > 0 ? times[count - 1] : 0)) {
      const detail = `${show(asset.name)} is observed outside the pillars of its forward curve, where the curve is taken as flat.`;
      contract.warnings.push({ code: "curve-extrapolated", detail });
    }
  }
  return {
    contract,
    market,
    sum: mergeExposures(live, constant, market),
    sign: option.type === "call" ? 1 : -1,
    quantity: option.quantity ?? 1,
    discount: Math.exp(-accrual(market.rate, contract.payment)),
  };
}

function mergeExposures(live: Exposure[], constant: number, market: Market): LognormalSum {
  const parts = live.map(({ asset, times, weights, count }) =>
    amountsOf(asset.level, market.rate, times, weights, count),
  );
  const volatilities = live.map(({ asset }) => asset.volatility.steps);
  const correlation = market.correlation(live.map(({ asset }) => asset.name));
  const size = live.reduce((terms, { count }) => terms + count, 1);
  const amounts = vector(size);
  const times = vector(size);
  const columns = new Array<number>(size).fill(0);
  const next = new Array<number>(live.length).fill(0);
  amounts[0] = constant;
  // Each pass takes the observations at `time`, and finds the time after it.
  for (let i = 1, time = -1; i < size; ) {
    let following = Infinity;
    for (let a = 0; a < live.length; a++) {
      const { times: own, count } = live[a];
      let k = next[a];
      if (k < count && own[k] <= time + SAME_TIME) {
        amounts[i] = parts[a][k];
        times[i] = time;
        columns[i++] = a;
        next[a] = ++k;
      }
      if (k < count && own[k] < following) following = own[k];
    }
    time = following;
  }
  return lognormalSum(amounts, { times, columns }, stepDiffusion(volatilities, correlation));
}
