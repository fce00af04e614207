// A swap that one side may bring into being, as one option on the swap's fair price.
import { formatDay } from "../market/time/dates.js";
import type { Exercise } from "../schema/deal.js";
import type { DealOption } from "../schema/option.js";
import { refusal } from "../schema/problem.js";
import type { Period, Position } from "./positions.js";
import type { Settlements } from "./settlement.js";

function sum(values: number[]): number {
  return values.reduce((total, value) => total + value, 0);
}

/** `firstDay` is the swap's first pricing day, or undefined if the market no longer says. */
export function lateExercise({ date }: Exercise, firstDay: number | undefined): Error {
  const day = firstDay === undefined ? "which is past" : formatDay(firstDay);
  const detail = `The exercise on ${date} is after the swap's first pricing day, ${day}: check both. Send the firm part of an extendible swap as a deal of its own.`;
  return refusal("invalid-schedule", "/exercise/date", detail);
}

/**
 * With `size` units bought for each unit of quantity, the swap is worth size × volume × annuity × (fair price − strike).
 * The owner has the greater of that and 0, and the counterparty leaves the owner the lesser.
 */
export function swaptionOn(periods: Period[], { date, by }: Exercise, settlements: Settlements): Period {
  const bought = sum(periods[0].positions.map(({ size }) => size));
  // Swaps that cancel leave the difference of their strikes, on legs of no weight.
  const size = bought || 1;
  const strikes = periods.map(({ positions }) => sum(positions.map((one) => (one.size / size) * one.strike)));
  const volume = sum(periods.map(({ quantity }) => quantity));
  const option: DealOption = {
    type: "call",
    strike: 0,
    expiry: date,
    decimals: periods[0].settlement.option.decimals,
    legs: periods.flatMap(({ settlement }, period) =>
      settlement.option.legs.map((leg) => ({ ...leg, weight: bought === 0 ? 0 : leg.weight, period })),
    ),
    swap: periods.map(({ settlement, quantity }, k) => ({
      payment: settlement.option.payment as string,
      share: volume === 0 ? 1 / periods.length : quantity / volume,
      offset: strikes[k] - strikes[0],
    })),
  };
  const side = by === "owner" ? 1 : -1;
  const position: Position = {
    kind: side * size > 0 ? "call" : "put",
    strike: strikes[0],
    size: side * Math.abs(size),
  };
  return { settlement: settlements.ofOption(option), quantity: volume, positions: [position] };
}
