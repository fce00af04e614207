import { z } from "zod";
import { calendarDate, mends } from "./common.js";

export const DAY_NAMES = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"] as const;

export const quarterOrYear = z
  .stringFormat("quarter-or-year", /^(\d{4}-Q[1-4]|Cal\d\d)$/)
  .register(mends, { mend: "write a quarter as 2027-Q2, or a calendar year as Cal28" });

export const calendarName = z
  .string()
  .min(1)
  .max(200)
  .register(mends, { mend: 'name a calendar with a string such as "NYMEX", or join several as in "NYMEX+ICE"' });

export const calendarSchema = z
  .strictObject({
    holidays: z
      .array(calendarDate)
      .optional()
      .describe("Closed dates, besides the weekend and the base's. Up to 5,000."),
    weekend: z
      .array(z.enum(DAY_NAMES))
      .optional()
      .describe("The days closed every week. Default: the base's, else Saturday and Sunday."),
    base: calendarName.optional().describe("A built-in calendar to add to."),
  })
  .meta({ id: "Calendar", description: "Business days of your own." });

export type CalendarQuotes = z.infer<typeof calendarSchema>;
