// An option's observations, sorted into what is known and what is open. This needs no price or volatility.

import type { Asset } from "../market/asset.js";
import type { Market } from "../market/market.js";
import { type Clock, SAME_TIME } from "../market/time/dates.js";
import type { Underlying } from "../market/underlying.js";
import type { Notice } from "../schema/notice.js";
import type { DealOption, Leg, Option } from "../schema/option.js";
import { refusal } from "../schema/problem.js";
import { Exposure } from "./exposure.js";
import { FixedSum } from "./fixed-sum.js";
import { History } from "./history.js";
import { Observer } from "./observer.js";
import { assetsOf, type DatedLeg, datedLegs, legSchedule } from "./schedule.js";
import { Swap } from "./swaption.js";

export interface Payoff {
  expiry: number;
  payment: number;
  /** Nothing is discounted. */
  isMargined: boolean;
  /** For a swaption. Its exposures then only say which prices move, and until when. */
  swap: Swap | undefined;
  legs: Observer[];
  /** The legs' assets and their currencies, each once. */
  assets: Asset[];
  /** Σ weight × fixing. */
  fixed: number;
  /** By falling time of their last observation, so those with one to come stand first: they are the sum's columns. */
  exposures: Exposure[];
  warnings: Notice[];
}

/** A payment this many years after expiry is more often a lag in days, sent as a date. */
const LONGEST_USUAL_LAG = 1;

function lagHint({ payment }: Option): string {
  return typeof payment === "number" ? " A number is years from valuation: for a lag in days, send the date." : "";
}

/** The times of expiry and payment, for an option not paid before the first valuation. One paid since is due now. */
export function lifeOf(option: Option, clock: Clock, warnings?: Notice[]): { expiry: number; payment: number } {
  const expiry = clock.time(option.expiry, () => "/option/expiry");
  const payment = option.payment === undefined ? expiry : clock.time(option.payment, () => "/option/payment");
  if (payment < expiry - SAME_TIME)
    throw refusal(
      "invalid-schedule",
      "/option/payment",
      `Payment (${option.payment}) is before expiry (${option.expiry}): move it to expiry or later.${lagHint(option)}`,
    );
  if (payment - expiry > LONGEST_USUAL_LAG + SAME_TIME)
    warnings?.push({
      code: "unusual-input",
      subject: "payment",
      words: `Payment (${option.payment}) is ${(payment - expiry).toPrecision(3)} years after expiry (${option.expiry}): check it.${lagHint(option)}`,
    });
  if (!clock.isHistory(payment)) return { expiry, payment: Math.max(payment, 0) };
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
  readonly fixed = new FixedSum();
  private latest = 0;
  /** In a swaption: that of the leg being entered. */
  private period = 0;

  constructor(
    private readonly swap: Swap | undefined,
    private readonly expiry: number,
  ) {}

  private find(underlying: Underlying, conversion: Leg["conversion"]): Exposure | undefined {
    const { exposures } = this;
    // A leg stays on one exposure for many dates, so the search starts at the last one used.
    for (let tried = 0; tried < exposures.length; tried++) {
      const exposure = exposures[this.latest];
      if (exposure.underlying === underlying && exposure.conversion === conversion) return exposure;
      this.latest = (this.latest + 1) % exposures.length;
    }
    return undefined;
  }

  private begin(exposure: Exposure): Exposure {
    this.latest = this.exposures.push(exposure) - 1;
    return exposure;
  }

  private open(underlying: Underlying, conversion: Leg["conversion"], time: number, weight: number): void {
    const { swap, period } = this;
    const exposure = this.find(underlying, conversion);
    if (swap) {
      if (weight === 0 || swap.periods[period].share === 0) return;
      const moving = exposure ?? this.begin(new Exposure(underlying, conversion, Math.max(this.expiry, 0), 1));
      swap.observe(moving, period, time, weight);
    } else if (exposure) exposure.add(time, weight);
    else this.begin(new Exposure(underlying, conversion, time, weight));
  }

  enter(observer: Observer, market: Market): void {
    const { times, weights } = observer.schedule;
    const { leg, rule } = observer.dated;
    const { conversion } = leg;
    const { clock } = market;
    this.period = leg.period ?? 0;
    // A schedule that began on a closed day may have no observation yet, and a fixing all the same.
    if (rule && rule.first <= clock.today) this.history ??= new History(market);
    for (let i = 0; i < times.length; i++) {
      const time = times[i];
      if (time > 0 && !clock.isToday(time)) {
        this.open(observer.underlyingAt(time), conversion, time, weights[i]);
        continue;
      }
      this.history ??= new History(market);
      const { fixing, exchangeRate } = observer.read(time, this.history);
      const weight = weights[i] * (fixing ?? 1) * (exchangeRate ?? 1);
      if (fixing === undefined) {
        const isConverted = conversion === "daily" && exchangeRate !== undefined;
        this.open(observer.underlyingAt(time), isConverted ? undefined : conversion, time, weight);
      } else if (exchangeRate === undefined) this.open(observer.asset.currency as Asset, undefined, time, weight);
      else (this.swap?.periods[this.period] ?? this).fixed.add(weight);
    }
  }
}

export function resolvePayoff(option: DealOption, market: Market, measured?: DatedLeg[]): Payoff {
  const { clock } = market;
  const warnings: Notice[] = [];
  const { expiry, payment } = lifeOf(option, clock, warnings);
  const allDated = measured ?? datedLegs(option, market);
  const swap = option.swap && Swap.of(option.swap, clock, option.decimals);
  const ledger = new Ledger(swap, expiry);
  const legs = new Array<Observer>(allDated.length);
  for (const dated of allDated) {
    const { leg } = dated;
    const weight = leg.weight < 0 ? leg.weight * (option.multiplicativeStrike ?? 1) : leg.weight;
    legs[dated.index] = new Observer(
      dated,
      legSchedule(dated, weight, swap ? Infinity : expiry, clock, warnings),
      warnings,
    );
  }
  for (const observer of legs) ledger.enter(observer, market);
  ledger.history?.close(allDated, warnings);
  const { exposures } = ledger;
  let isInOrder = true;
  for (let a = 0; a < exposures.length; a++) {
    exposures[a].close();
    if (a > 0 && exposures[a].last > exposures[a - 1].last) isInOrder = false;
  }
  if (!isInOrder) exposures.sort((a, b) => b.last - a.last);
  return {
    expiry,
    payment,
    isMargined: option.margined === true,
    swap,
    legs,
    assets: assetsOf(allDated),
    fixed: ledger.fixed.total(exposures.length > 0 ? undefined : option.decimals),
    exposures,
    warnings,
  };
}

/** The exposures with observations to come. */
export function columnsOf({ exposures }: Payoff): Exposure[] {
  return exposures.some(({ last }) => last === 0) ? exposures.filter(({ last }) => last > 0) : exposures;
}
