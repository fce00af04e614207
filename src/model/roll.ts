// Which contract each of a leg's dates sees, and where a past one's fixing stands.

import type { Asset } from "../market/asset.js";
import type { FixingSources } from "../market/fixings.js";
import type { Future } from "../market/futures/future.js";
import { daysEarly } from "../market/futures/index-months.js";
import type { Nearby, Prompt, Strip } from "../market/futures/strip.js";
import { DAYS_A_YEAR, formatMonth, parseMonth, SAME_TIME } from "../market/time/dates.js";
import type { Underlying } from "../market/underlying.js";
import type { Notice } from "../schema/notice.js";
import type { Leg } from "../schema/option.js";
import { refusal, show } from "../schema/problem.js";
import type { DatedLeg } from "./schedule.js";

/** Whether a leg observes the asset itself or each day's prompt contract, and so takes the asset's fixings. */
export function isPrompt({ contract, nearby = 1 }: Leg): boolean {
  return contract === undefined && nearby === 1;
}

export interface DaySources extends FixingSources<Underlying> {
  /** From a roll to the old contract's last trade: the new month, which the asset's own series may not hold yet. */
  rolledTo?: number;
}

export function alone(series: Underlying): DaySources {
  return { series: [series], main: series, daysEarly: 0 };
}

/** Follows one leg along its asset's strip. */
export class Roll {
  /** The latest answer, which holds from `since` to its own `until`. */
  private latest: Nearby<Asset> | undefined;
  private since = -Infinity;
  /** The same, for the prompt contract of a past date. */
  private prompt: Prompt<Asset> | undefined;
  private promptSince = -Infinity;
  private hasWarned = false;

  constructor(
    private readonly dated: DatedLeg,
    private readonly strip: Strip<Asset>,
    private readonly warnings: Notice[],
  ) {
    const { contract } = dated.leg;
    if (contract === undefined) return;
    const delivery = parseMonth(contract);
    this.latest = { delivery, future: strip.find(delivery), until: Infinity };
  }

  private nearbyAt(time: number): Nearby<Asset> {
    if (!this.latest || time < this.since || time > this.latest.until + SAME_TIME) {
      this.latest = this.strip.nearbyAt(time, this.dated.leg.nearby ?? 1);
      this.since = time;
    }
    return this.latest;
  }

  /** The month that a fixed date saw, where that is known: a list need not reach back to it, unless its fixing `wasRead`. */
  monthAt(time: number, wasRead: boolean): string | undefined {
    const { leg, asset } = this.dated;
    if (leg.contract) return leg.contract;
    if (wasRead && !isPrompt(leg)) return this.futureAt(time).month;
    if (!this.strip.rule || Number.isNaN(asset.market.clock.today)) return undefined;
    return formatMonth(this.nearbyAt(time).delivery as number);
  }

  /** While a leg's contract is the prompt one, its own series and the asset's stand in for each other. */
  seriesAt(time: number): DaySources {
    const { leg, asset } = this.dated;
    if (!this.prompt || time < this.promptSince || time > this.prompt.until + SAME_TIME) {
      this.prompt = this.strip.promptAt(time);
      this.promptSince = time;
    }
    const { prompt } = this;
    const followsPrompt = isPrompt(leg);
    if (!followsPrompt && !(prompt && leg.contract && parseMonth(leg.contract) === prompt.delivery))
      return alone(this.futureAt(time));
    if (!prompt) return alone(asset);
    const { future, delivery = 0, lastBefore } = prompt;
    const rolledTo = time <= lastBefore + SAME_TIME ? delivery : undefined;
    const early = daysEarly(asset.settles, asset.market.clock.day(time), () => this.strip.windowOf(delivery));
    if (!future?.fixings.times.length) return { series: [asset], main: asset, daysEarly: early, rolledTo };
    const main = followsPrompt || asset.settles ? asset : future;
    const series = main === future || rolledTo !== undefined ? [future, asset] : [asset, future];
    return { series, main, daysEarly: early, rolledTo };
  }

  futureAt(time: number): Future<Asset> {
    const { leg, index, asset } = this.dated;
    const { clock } = asset.market;
    const { delivery, future, until } = this.nearbyAt(time);
    if (!future && delivery !== undefined && this.strip.product?.lists(delivery) === false) {
      const detail = `${asset.quotes.product} has no contract ${leg.contract}: name a month that it lists.`;
      throw refusal("invalid-curve", `/option/legs/${index}/contract`, detail);
    }
    if (!future) {
      const lack = delivery === undefined ? "has run out of contracts" : `has no contract ${formatMonth(delivery)}`;
      const mend = delivery === undefined ? "add the months that follow" : "add that month";
      const hint = asset.quotes.dropped?.length ? " A quarter or a year that has begun to fix is not read." : "";
      const detail = `${show(asset.name)} ${lack} for the observation on ${clock.date(time)}: ${mend} to its contracts.${hint}`;
      throw refusal("missing-contract", `${asset.locate()}/contracts`, detail);
    }
    if (time > future.lastTrade + SAME_TIME) {
      const detail = `The observation on ${clock.date(time)} is after the last trade of ${future.month}, on ${future.date}: end the leg by then, or name a later contract.`;
      throw refusal("invalid-schedule", `/option/legs/${index}/contract`, detail);
    }
    if (!this.strip.rule && !leg.contract && !this.hasWarned && until - time > this.strip.longestWait + SAME_TIME) {
      this.hasWarned = true;
      const days = Math.round((until - time) * DAYS_A_YEAR);
      const words = `On ${clock.date(time)}, leg ${index} observes ${future.month} of ${show(asset.name)}, with the next roll ${days} days away. A contract may be missing from its list.`;
      this.warnings.push({ code: "contract-gap", subject: "contracts", words });
    }
    return future;
  }
}
