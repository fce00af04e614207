// An option's observations, sorted into what is known and what is open. This needs no price or volatility.
import type { Asset } from "../market/asset.js";
import { type Clock, SAME_TIME } from "../market/dates.js";
import type { Market } from "../market/market.js";
import type { Underlying } from "../market/underlying.js";
import type { Leg, Option } from "../schema/option.js";
import { refusal } from "../schema/problem.js";
import type { Warning } from "../schema/responses.js";
import { Exposure, netted } from "./exposure.js";
import { History } from "./history.js";
import { Observer } from "./observer.js";
import { assetsOf, datedLegs, legSchedule } from "./schedule.js";

export interface Payoff {
  expiry: number;
  payment: number;
  legs: Observer[];
  /** The legs' assets and their currencies, each once. */
  assets: Asset[];
  /** Σ weight × fixing. */
  fixed: number;
  /** By falling time of their last observation, so those with one to come stand first: they are the sum's columns. */
  exposures: Exposure[];
  warnings: Warning[];
}

function paymentOf(option: Option, expiry: number, clock: Clock): number {
  const payment = option.payment === undefined ? expiry : clock.time(option.payment, () => "/option/payment");
  if (payment < expiry - SAME_TIME)
    throw refusal(
      "invalid-schedule",
      "/option/payment",
      `Payment (${option.payment}) is before expiry (${option.expiry}): move it to expiry or later.`,
    );
  if (payment >= 0) return payment;
  const field = option.payment === undefined ? "expiry" : "payment";
  throw refusal(
    "expired",
    `/option/${field}`,
    `The option was paid on ${option[field]}, before valuation: drop it, or give a later payment.`,
  );
}

class Ledger {
  readonly exposures: Exposure[] = [];
  history: History | undefined;
  fixed = 0;
  gross = 0;
  private latest: Exposure | undefined;

  private exposureTo(underlying: Underlying, conversion: Leg["conversion"]): Exposure {
    if (this.latest?.underlying === underlying && this.latest.conversion === conversion) return this.latest;
    this.latest = this.exposures.find((known) => known.underlying === underlying && known.conversion === conversion);
    if (!this.latest) {
      this.latest = new Exposure(underlying, conversion);
      this.exposures.push(this.latest);
    }
    return this.latest;
  }

  enter(observer: Observer, market: Market): void {
    const { times, weights } = observer.schedule;
    const { conversion } = observer.dated.leg;
    const { clock } = market;
    for (let i = 0; i < times.length; i++) {
      const time = times[i];
      if (time > 0 && !clock.isToday(time)) {
        this.exposureTo(observer.underlyingAt(time), conversion).add(time, weights[i]);
        continue;
      }
      this.history ??= new History(market);
      const { fixing, exchangeRate } = observer.read(time, this.history);
      const weight = weights[i] * (fixing ?? 1) * (exchangeRate ?? 1);
      if (fixing === undefined) {
        const isConverted = conversion === "daily" && exchangeRate !== undefined;
        this.exposureTo(observer.underlyingAt(time), isConverted ? undefined : conversion).add(time, weight);
      } else if (exchangeRate === undefined)
        this.exposureTo(observer.asset.currency as Asset, undefined).add(time, weight);
      else {
        this.fixed += weight;
        this.gross += Math.abs(weight);
      }
    }
  }
}

export function resolvePayoff(option: Option, market: Market): Payoff {
  const { clock } = market;
  const expiry = clock.time(option.expiry, () => "/option/expiry");
  const payment = paymentOf(option, expiry, clock);
  const warnings: Warning[] = [];
  const allDated = datedLegs(option, market);
  const ledger = new Ledger();
  const legs = allDated.map((dated) => {
    const { leg } = dated;
    const weight = leg.weight < 0 ? leg.weight * (option.multiplicativeStrike ?? 1) : leg.weight;
    return new Observer(dated, legSchedule(dated, weight, expiry, clock, warnings), warnings);
  });
  for (const observer of legs) ledger.enter(observer, market);
  ledger.history?.close(warnings);
  const { exposures } = ledger;
  for (const exposure of exposures) exposure.close();
  if (exposures.some(({ last }) => last !== exposures[0].last)) exposures.sort((a, b) => b.last - a.last);
  return {
    expiry,
    payment,
    legs,
    assets: assetsOf(allDated),
    fixed: netted(ledger.fixed, ledger.gross),
    exposures,
    warnings,
  };
}
