import { z } from "zod";
import { assetName, calendarDate, date, mends } from "./common.js";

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

const calendarSchedule = z
  .strictObject({
    from: calendarDate.describe("The first date, `YYYY-MM-DD`."),
    to: calendarDate.describe("No step passes this date, `YYYY-MM-DD`."),
    frequency: z
      .enum(["daily", "weekly", "monthly"])
      .describe(
        "`daily`: every business day. `weekly`, `monthly`: steps from `from`; one that is no business day moves back, or forward if back would leave its month. A `from` on a month's last day gives month ends.",
      ),
    holidays: z.array(calendarDate).optional().describe("Dates, besides weekends, that are not business days."),
  })
  .meta({ id: "CalendarSchedule", description: "Business days at a frequency." });

const averaging = z
  .strictObject({
    dates: z
      .union([z.array(date).min(1), evenSchedule, calendarSchedule])
      .register(mends, { mend: "send a list of dates, {from, to, count}, or {from, to, frequency}" })
      .describe("The observation dates: a list, or a rule. A date that occurs twice counts twice."),
    weights: z.array(z.number()).optional().describe("One per date, used as given. Default: equal, adding up to 1."),
  })
  .meta({ id: "Averaging", description: "How a leg's asset is averaged." });

const leg = z
  .strictObject({
    asset: assetName.describe("A key of `market.assets`."),
    weight: z.number().describe("Units of the asset in one option. Negative for the short side of a spread."),
    averaging: averaging.optional().describe("Absent: one observation, at `expiry`."),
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
    legs: z.array(leg).min(1).describe("The assets in the sum. An asset may have several legs."),
  })
  .meta({ id: "Option", description: "Pays `quantity × max(±(Σ weight × average − strike), 0)`." });

export type Option = z.infer<typeof optionSchema>;
export type Leg = z.infer<typeof leg>;
export type Schedule = z.infer<typeof averaging>["dates"];
export type CalendarSchedule = z.infer<typeof calendarSchedule>;
