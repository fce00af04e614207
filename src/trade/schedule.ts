import { type Clock, SAME_TIME } from "../market/dates.js";
import { type Vector, vector } from "../math/vector.js";
import type { Leg, Schedule } from "../schema/option.js";
import { refusal } from "../schema/problem.js";
import type { Warning } from "../schema/responses.js";
import { businessDays, countBusinessDays } from "./calendar.js";

/** A leg's observations, in the order given. A weight includes the leg's own. */
export interface LegSchedule {
  asset: string;
  times: Vector;
  weights: Vector;
}

/** How many observations a leg has, without listing them. */
export function countObservations({ averaging }: Leg): number {
  if (!averaging) return 1;
  const { dates } = averaging;
  if (Array.isArray(dates)) return dates.length;
  return "count" in dates ? dates.count : countBusinessDays(dates);
}

function scheduleTimes(dates: Schedule, clock: Clock, locate: () => string): Vector {
  if (Array.isArray(dates)) {
    const times = vector(dates.length);
    let i = 0;
    const locateDate = (): string => `${locate()}/${i}`;
    for (; i < dates.length; i++) times[i] = clock.time(dates[i], locateDate);
    return times;
  }
  const from = clock.time(dates.from, () => `${locate()}/from`);
  const to = clock.time(dates.to, () => `${locate()}/to`);
  if (from > to + SAME_TIME)
    throw refusal("invalid-schedule", locate(), `from (${dates.from}) is after to (${dates.to}): swap them.`);
  if ("frequency" in dates) {
    const days = businessDays(dates);
    if (days.length === 0)
      throw refusal(
        "invalid-schedule",
        locate(),
        `There is no business day from ${dates.from} to ${dates.to}: widen the period.`,
      );
    const times = vector(days.length);
    for (let i = 0; i < days.length; i++) times[i] = clock.timeOfDay(days[i]);
    return times;
  }
  const { count } = dates;
  if (count === 1 && to > from + SAME_TIME)
    throw refusal(
      "invalid-schedule",
      `${locate()}/count`,
      `One date cannot be both ${dates.from} and ${dates.to}: make them equal, or raise count.`,
    );
  const times = vector(count);
  const step = (to - from) / (count - 1);
  for (let i = 0; i < count - 1; i++) {
    const time = from + i * step;
    times[i] = Math.abs(time) <= SAME_TIME ? 0 : time;
  }
  times[count - 1] = to;
  return times;
}

/** Weights written to ten digits still count as adding up to 1. */
const NORMALISED = 1e-9;

export function legSchedule(
  leg: Leg,
  index: number,
  weight: number,
  expiry: number,
  clock: Clock,
  warnings: Warning[],
): LegSchedule {
  const { asset, averaging } = leg;
  const locate = (field = "dates"): string => `/option/legs/${index}/averaging/${field}`;
  const times = averaging ? scheduleTimes(averaging.dates, clock, locate) : vector(1);
  if (!averaging) times[0] = expiry;
  const given = averaging?.weights;
  if (given && given.length !== times.length)
    throw refusal(
      "invalid-schedule",
      locate("weights"),
      `There are ${given.length} weights for ${times.length} dates: give one per date.`,
    );
  const weights = vector(times.length);
  const equal = weight / times.length;
  for (let i = 0; i < times.length; i++) {
    if (times[i] > expiry + SAME_TIME) {
      const detail = `The observation on ${clock.date(times[i])} is after expiry (${clock.date(expiry)}): remove it, or move expiry.`;
      throw refusal("invalid-schedule", Array.isArray(averaging?.dates) ? `${locate()}/${i}` : locate(), detail);
    }
    weights[i] = given ? weight * given[i] : equal;
  }
  const total = given?.reduce((sum, w) => sum + w, 0) ?? 1;
  if (!(Math.abs(total - 1) <= NORMALISED))
    warnings.push({
      code: "weights-not-normalised",
      detail: `The weights of leg ${index} add up to ${total}, not 1. They are used as given.`,
    });
  return { asset, times, weights };
}
