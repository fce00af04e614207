import { z } from "zod";
import { calendarName } from "./calendar.js";
import { assetName, calendarDate, calendarMonth, date, mends } from "./common.js";
import { MOST_CONTRACTS } from "./futures.js";

const evenSchedule = z
  .strictObject({
    from: date.describe("The first date."),
    to: date.describe("The last date."),
    count: z
      .int()
      .min(1)
      .register(mends, { mend: "send a whole number of dates, from 1 up to the limit on observations" })
      .describe("How many dates. A count of 1 needs `from` = `to`."),
  })
  .meta({ id: "EvenSchedule", description: "Dates evenly spaced in time, both ends included." });

const businessDays = {
  calendar: calendarName
    .optional()
    .describe("Its business days. `NYMEX+ICE` is the days open on both. Default: the asset's, else Monday to Friday."),
  holidays: z.array(calendarDate).optional().describe("Dates that are closed, besides the calendar's."),
};

const calendarSchedule = z
  .strictObject({
    from: calendarDate.describe("The first date, `YYYY-MM-DD`."),
    to: calendarDate.describe("A step counts if it, or the day it moves to, is not past this date, `YYYY-MM-DD`."),
    frequency: z
      .enum(["daily", "weekly", "monthly"])
      .describe(
        "`daily`: every business day. `weekly`, `monthly`: steps from `from`. A `from` on a month's last day gives month ends, unless `to` has its day number and is before its own month's last business day.",
      ),
    adjust: z
      .enum(["modified-preceding", "preceding", "following", "modified-following", "none"])
      .optional()
      .describe(
        "Where a weekly or monthly step on a closed day moves. A modified rule turns round rather than leave the month. Default `modified-preceding`.",
      ),
    ...businessDays,
  })
  .meta({ id: "CalendarSchedule", description: "Business days at a frequency." });

const monthSchedule = z
  .strictObject({ month: calendarMonth.describe("`YYYY-MM`."), ...businessDays })
  .meta({ id: "MonthSchedule", description: "Every business day of a month." });

const averaging = z
  .strictObject({
    dates: z
      .union([z.array(date).min(1), evenSchedule, calendarSchedule, monthSchedule])
      .register(mends, { mend: "send a list of dates, {month}, {from, to, frequency}, or {from, to, count}" })
      .describe("The observation dates: a list, or a rule. A date that occurs twice counts twice."),
    weights: z.array(z.number()).optional().describe("One per date, used as given. Default: equal, adding up to 1."),
  })
  .meta({ id: "Averaging", description: "How a leg's asset is averaged." });

export const legSchema = z
  .strictObject({
    asset: assetName.describe("A key of `market.assets`."),
    weight: z.number().describe("Units of the asset in one option. Negative for the short side of a spread."),
    averaging: averaging.optional().describe("Default: the option's, else one observation, at `expiry`."),
    nearby: z
      .int()
      .min(1)
      .max(MOST_CONTRACTS)
      .register(mends, { mend: "send 1 for the prompt contract, 2 for the next, and so on" })
      .optional()
      .describe("On futures: 1, the default, observes each day's prompt contract, 2 the next, and so on."),
    contract: calendarMonth.optional().describe("On futures, instead of `nearby`: one month throughout, `YYYY-MM`."),
    conversion: z
      .enum(["daily", "quanto"])
      .optional()
      .describe(
        "Required on an asset with a `currency`. `daily`: each observation at that day's rate. `quanto`: at a fixed rate of 1; put any other in `weight`.",
      ),
    pastAverage: z
      .number()
      .optional()
      .describe("Stands for each of the leg's observations before today, after any conversion."),
  })
  .meta({ id: "Leg", description: "One asset's part in the payoff." });

export const optionSchema = z
  .strictObject({
    type: z.enum(["call", "put"]).describe("A call pays the sum less the strike; a put, the strike less the sum."),
    strike: z.number().describe("In the currency of the prices. Any sign, or zero."),
    multiplicativeStrike: z
      .number()
      .positive()
      .optional()
      .describe("A factor on the legs of negative weight. It leaves `strike` alone. Default 1."),
    expiry: date.describe("No observation may come after it."),
    payment: date.optional().describe("The date that the payoff is discounted from. Not before `expiry`, its default."),
    quantity: z.number().optional().describe("How many options. Negative for a short position. Default 1."),
    legs: z.array(legSchema).min(1).describe("The assets in the sum. An asset may have several legs."),
    averaging: averaging.optional().describe("For each leg that has none of its own, on that leg's own calendar."),
  })
  .meta({ id: "Option", description: "Pays `quantity × max(±(Σ weight × average − strike), 0)`." });

export type Option = z.infer<typeof optionSchema>;
export type Leg = z.infer<typeof legSchema>;

/** One period of the swap that a swaption brings into being. */
export interface SwapPeriod {
  payment: string;
  /** Of the swap's quantity. The periods' shares add up to 1. */
  share: number;
  /** Its strike, less the option's. */
  offset: number;
}

/** An option as a deal makes it. These fields are in no request's option. */
export interface DealOption extends Option {
  /** In a swaption, `period` is the leg's place in `swap`. */
  legs: (Leg & { period?: number })[];
  /** Nothing is discounted. */
  margined?: true;
  /** Once every observation has fixed, their sum is rounded to this many places. */
  decimals?: number;
  /** Makes it a swaption that is exercised at `expiry`: an option on the swap's rate, discounted by its annuity. */
  swap?: SwapPeriod[];
}

export type Averaging = z.infer<typeof averaging>;
export type EvenSchedule = z.infer<typeof evenSchedule>;
export type MonthSchedule = z.infer<typeof monthSchedule>;
export type CalendarSchedule = z.infer<typeof calendarSchedule>;
