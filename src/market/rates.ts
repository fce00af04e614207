import { type OpenMarket, rateSchema } from "../schema/market.js";
import { refusal } from "../schema/problem.js";
import { reader } from "../schema/reader.js";
import { buildCurve, type Curve, mapQuote } from "./curve.js";
import type { Clock } from "./time/dates.js";

const readRate = reader(rateSchema);
const locateRate = (): string => "/market/rate";
const FACTORS = "/market/discountFactors";

/** The curve of zero rates, with `shift` added to each. */
export function buildRates({ rate, discountFactors }: OpenMarket, clock: Clock, shift: number): Curve {
  if (!discountFactors) {
    if (rate === undefined)
      throw refusal("invalid-request", locateRate(), '"rate" is required: add it, or send discountFactors.');
    const moved = (value: number): number => value + shift;
    return buildCurve(shift ? readRate(mapQuote(rate, moved), locateRate) : rate, clock, locateRate);
  }
  if (rate !== undefined)
    throw refusal("invalid-request", FACTORS, "The market has both a rate and discountFactors: keep one.");
  const { times, values, dates } = buildCurve(discountFactors, clock, () => FACTORS);
  const curve: Curve = { times: [], values: [], dates: [] };
  for (const [k, time] of times.entries()) {
    if (!clock.isToday(time)) {
      curve.times.push(time);
      curve.values.push(shift - Math.log(values[k]) / time);
      curve.dates.push(dates[k]);
    } else if (values[k] !== 1) {
      const pointer = `${FACTORS}/${discountFactors.findIndex(({ date }) => date === dates[k])}`;
      throw refusal("invalid-curve", pointer, `Today's factor is ${values[k]}: it must be 1. Check the curve's date.`);
    }
  }
  if (curve.times.length === 0)
    throw refusal("invalid-curve", FACTORS, "Today's factor alone gives no rate: add one for a later date.");
  return curve;
}
