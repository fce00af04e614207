import { z } from "zod";
import { periodDealSchema } from "./deal.js";
import { marketSchema } from "./market.js";
import { warningsSchema } from "./responses.js";

export const sheetResponseSchema = z
  .strictObject({
    deals: z.array(periodDealSchema).optional().describe("From a table of deals: one for each row, in order."),
    market: marketSchema
      .pick({ assets: true })
      .optional()
      .describe("From a table of futures, an option chain or fixings: that part of a market."),
    warnings: warningsSchema,
  })
  .meta({ id: "SheetResponse", description: "A table, as part of a request. It has `deals` or `market`." });

export type SheetResponse = z.infer<typeof sheetResponseSchema>;
