import { z } from "zod";
import { periodDealSchema } from "./deal.js";
import { marketSchema } from "./market.js";
import { warningsSchema } from "./responses.js";

export const WORKBOOK_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet";

/** The tables that an answer of /v1/deals can be written as, in the order of a workbook's sheets. */
export const TABLE_NAMES = ["summary", "deals", "periods", "paid", "hedge", "profit", "scenarios", "warnings"] as const;

export const sheetOptionsSchema = z.strictObject({
  set: z
    .record(z.string(), z.union([z.string(), z.number(), z.boolean()]))
    .optional()
    .describe("Fills a column that the table lacks, or its empty cells, as in `asset=WTI`."),
  columns: z
    .record(z.string(), z.string())
    .optional()
    .describe("Reads a heading as one of our columns, as in `Floor=buy put`. `LAST=` passes one over with no warning."),
  dates: z
    .enum(["day-first", "month-first"])
    .optional()
    .describe("How to read `04/05/2027`, where no cell settles it."),
  decimal: z.enum([".", ","]).optional().describe("The decimal mark of `1,250`, where no cell settles it."),
  headers: z.boolean().optional().describe("`true` reads no rows, and answers with `tables`."),
});

const tableHeader = z
  .strictObject({
    sheet: z.string().optional().describe("In a workbook: the sheet's name."),
    kind: z
      .enum([
        "deals",
        "futures",
        "chain",
        "fixings",
        "rates",
        "curves by asset",
        "fixings by asset",
        "fixings by contract",
      ])
      .describe("What the table is taken for."),
    row: z.int().describe("The header's row, from 1."),
    headings: z
      .array(
        z.strictObject({
          heading: z.string().describe("As the table has it."),
          column: z.string().optional().describe("What it is read as. Left out if it is passed over."),
        }),
      )
      .describe("From left to right."),
    lacks: z.array(z.array(z.string())).describe("The table still needs one column from each of these lists."),
    columns: z.array(z.string()).describe("The columns of this kind of table, for `set` and `columns`."),
  })
  .meta({ id: "TableHeader", description: "How a table's header is understood." });

export const sheetResponseSchema = z
  .strictObject({
    deals: z.array(periodDealSchema).optional().describe("From a table of deals: one for each row, in order."),
    market: marketSchema
      .pick({ assets: true, rate: true, discountFactors: true })
      .optional()
      .describe("From a table of futures, an option chain, fixings or rates: that part of a market."),
    tables: z.array(tableHeader).optional().describe("With `headers`, in place of those two."),
    warnings: warningsSchema,
  })
  .meta({ id: "SheetResponse", description: "A table, or a workbook's tables, as part of a request." });

export type SheetOptions = z.infer<typeof sheetOptionsSchema>;
export type TableHeader = z.infer<typeof tableHeader>;
export type SheetResponse = z.infer<typeof sheetResponseSchema>;
export type TableName = (typeof TABLE_NAMES)[number];
