// What one leg sees on each of its dates.

import type { Asset } from "../market/asset.js";
import type { Underlying } from "../market/underlying.js";
import { oddityOfFixing, quotedPrice } from "../market/unusual.js";
import type { Notice } from "../schema/notice.js";
import { refusal, show } from "../schema/problem.js";
import type { History } from "./history.js";
import { alone, Roll } from "./roll.js";
import type { DatedLeg, LegSchedule } from "./schedule.js";

/** An observation up to today: a price and an exchange rate, either of which may still be open today. */
export interface Reading {
  fixing: number | undefined;
  /** 1 unless the leg is converted daily. */
  exchangeRate: number | undefined;
}

function legRefusal(index: number, field: string, detail: string): Error {
  return refusal("invalid-request", `/option/legs/${index}/${field}`, detail);
}

function checkLeg({ leg, index, asset }: DatedLeg): void {
  const { nearby, contract, conversion } = leg;
  if (!asset.strip && (nearby ?? contract) !== undefined) {
    const field = nearby ? "nearby" : "contract";
    throw legRefusal(
      index,
      field,
      `${show(asset.name)} has no contracts: remove ${field}, or quote the asset as futures.`,
    );
  }
  if (nearby && contract) throw legRefusal(index, "nearby", "This leg has both nearby and contract: keep one.");
  if (asset.currency && !conversion)
    throw legRefusal(
      index,
      "conversion",
      `${show(asset.name)} is in the currency ${show(asset.currency.name)}: add the leg's conversion, "daily" or "quanto".`,
    );
  if (!asset.currency && conversion)
    throw legRefusal(index, "conversion", `${show(asset.name)} has no currency: give it one, or remove conversion.`);
  if (conversion === "daily" && asset.shift !== 0)
    throw legRefusal(
      index,
      "conversion",
      `${show(asset.name)} has a shift, which "daily" conversion cannot take: use "quanto", or remove the shift.`,
    );
}

export class Observer {
  readonly asset: Asset;
  readonly roll: Roll | undefined;

  constructor(
    readonly dated: DatedLeg,
    readonly schedule: LegSchedule,
    warnings: Notice[],
  ) {
    const { leg, asset } = dated;
    checkLeg(dated);
    this.asset = asset;
    this.roll = asset.strip && new Roll(dated, asset.strip, warnings);
    if (leg.pastAverage !== undefined) this.checkPastAverage(leg.pastAverage, warnings);
  }

  private checkPastAverage(value: number, warnings: Notice[]): void {
    const { leg, index, asset } = this.dated;
    const pointer = `/option/legs/${index}/pastAverage`;
    if (!this.schedule.times.some((time) => asset.market.clock.isHistory(time)))
      throw refusal(
        "invalid-request",
        pointer,
        "This leg has no observation before today: remove pastAverage, or check its dates.",
      );
    const oddity = oddityOfFixing(asset, value, leg.conversion === "daily" ? undefined : quotedPrice(asset));
    if (oddity) warnings.push({ code: "unusual-input", subject: pointer, pointer, words: ` is ${value}. ${oddity}` });
  }

  /** The asset, or its contract on that date. */
  underlyingAt(time: number): Underlying {
    return this.roll ? this.roll.futureAt(time) : this.asset;
  }

  /** For a time before today, or today's. */
  read(time: number, history: History): Reading {
    const { leg, asset } = this.dated;
    if (asset.market.clock.isHistory(time) && leg.pastAverage !== undefined)
      return { fixing: leg.pastAverage, exchangeRate: 1 };
    const observed = (): Underlying => this.underlyingAt(time);
    return {
      fixing: history.fixing(this.roll?.seriesAt(time) ?? alone(asset), time, observed),
      exchangeRate: leg.conversion === "daily" ? history.fixing(alone(asset.currency as Asset), time) : 1,
    };
  }
}
