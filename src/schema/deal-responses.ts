import { z } from "zod";
import { calendarMonth, date, identifier } from "./common.js";
import { problemSchema } from "./problem-schema.js";
import { greeksSchema, warningsSchema } from "./responses.js";

const byAsset = (what: string): z.ZodRecord<z.ZodString, z.ZodNumber> =>
  z.record(z.string(), z.number()).describe(what);

const profit = z
  .strictObject({
    opening: z.number().describe("The value on `previous`."),
    profit: z.number().describe("`value` + `settled` − `opening`. The parts below add up to it."),
    new: z.number().describe("All the profit of a deal that was traded since."),
    time: z.number().describe("From the days that passed, on the previous quotes."),
    price: byAsset("Then from each asset's prices and fixings, in order of name."),
    volatility: byAsset("Then from each asset's volatilities, smiles, `shift`, `samuelson` and `decorrelation`."),
    correlation: z.number().describe("Then from the correlations."),
    rate: z.number().describe("Then from the rate, and all that is left of the market."),
  })
  .meta({ id: "Profit", description: "Why a value moved since the previous market." });

const worth = {
  value: z.number().describe("Present value to the book's owner, of all that is not yet paid."),
  errorEstimate: z.number().describe("The sum of its options' error estimates."),
  smileError: z.number().optional().describe("With a smile: the sum of its options' `smileError`."),
};
const close = {
  settled: z.number().optional().describe("With `paidSince` or `previous`: the cash received since, up to yesterday."),
  pnl: profit.optional().describe("With `previous`."),
};
const greeks = greeksSchema.optional().describe("On request.");

const period = z
  .strictObject({
    month: calendarMonth
      .optional()
      .describe("The period's first month. For an `option`, that of its first pricing date."),
    from: date.describe("Its first pricing date."),
    to: date.describe("Its last pricing date, when its options expire."),
    payment: date.describe("When it settles."),
    quantity: z.number().describe("Units for the whole period."),
    average: z.number().describe("The expected sum of the legs, fixings included."),
    fixed: z.boolean().optional().describe("Whether every pricing date has its fixing."),
    cashFlow: z.number().describe("The expected payment: `value`, undiscounted."),
    value: z.number().optional().describe("Present value, premium included. A swaption's periods have none."),
  })
  .meta({ id: "DealPeriod", description: "One period of a deal that is not yet paid." });

const paidPeriod = period
  .omit({ value: true })
  .extend({ cashFlow: z.number().describe("The payment, premium included.") })
  .meta({ id: "PaidPeriod", description: "One period of a deal that has been paid." });

const pricedDeal = z
  .strictObject({
    id: identifier.describe("The deal's `id`."),
    book: z.string().optional().describe("The deal's `book`."),
    counterparty: z.string().optional().describe("The deal's `counterparty`."),
    ...worth,
    ...close,
    strike: z.number().optional().describe("The solved strike. Greeks and scenarios hold it."),
    warnings: warningsSchema,
    greeks,
    periods: z.array(period).optional().describe("On request. An `option` is one period."),
    paid: z.array(paidPeriod).optional().describe("With `periods`: those that `settled` adds up."),
  })
  .meta({ id: "PricedDeal", description: "A deal's value, and how far to trust it." });

const failedDeal = z
  .strictObject({
    id: identifier.nullable().describe("The deal's `id`, or null if it has no valid one."),
    error: problemSchema.describe("Why this deal has no value."),
  })
  .meta({ id: "FailedDeal", description: "A deal that was refused." });

const hedgeRow = z
  .strictObject({
    asset: z.string().describe("The asset."),
    contract: calendarMonth.optional().describe("On futures: the contract's month."),
    delta: z.number().describe("The derivative by its price, per 1.00."),
    lots: z.number().optional().describe("With a lot size: the position as futures. To be flat, trade the opposite."),
  })
  .meta({ id: "HedgeRow", description: "The position in one contract, or in an asset that has none." });

const total = z
  .strictObject({
    ...worth,
    ...close,
    greeks,
    hedge: z.array(hedgeRow).optional().describe("On request: by asset name, and then by month."),
  })
  .meta({ id: "DealsTotal", description: "Sums over deals." });

const scenario = z
  .strictObject({
    id: identifier.describe("The scenario's `id`."),
    change: z.number().optional().describe("The profit over all deals. Left out if one failed, unless `partial`."),
    books: z.record(z.string(), z.number()).describe("The same for each `book`."),
    counterparties: z
      .record(z.string(), z.number())
      .optional()
      .describe("And for each `counterparty`, if any is named."),
    changes: z
      .array(z.number().nullable())
      .optional()
      .describe("With `byDeal`: each deal's profit, in the order sent. Null if it failed."),
    failed: z.int().describe("How many deals have no change, those that failed on the market as sent among them."),
    errors: z.array(failedDeal).optional().describe("The first few of their refusals."),
    warnings: warningsSchema,
  })
  .meta({ id: "DealsScenario", description: "A book's profit under one scenario." });

export const dealsResponseSchema = z
  .strictObject({
    results: z.array(z.union([pricedDeal, failedDeal])).describe("One for each deal, in the order sent."),
    priced: z.int().describe("How many deals priced."),
    failed: z.int().describe("How many did not."),
    total: total.optional().describe("All deals. Left out if one failed, unless `partial`."),
    books: z.record(z.string(), total).describe("The same for each `book`."),
    counterparties: z.record(z.string(), total).optional().describe("And for each `counterparty`, if any is named."),
    warnings: warningsSchema
      .optional()
      .describe(
        "Past 100 deals, each lists at most three warnings of a code. If that left any out, all stand here once.",
      ),
    scenarios: z.array(scenario).optional().describe("One for each scenario, in the order sent."),
  })
  .meta({ id: "DealsResponse", description: "A book of deals, valued." });

export type DealPeriod = z.infer<typeof period>;
export type PaidPeriod = z.infer<typeof paidPeriod>;
export type Profit = z.infer<typeof profit>;
export type PricedDeal = z.infer<typeof pricedDeal>;
export type FailedDeal = z.infer<typeof failedDeal>;
export type DealResult = PricedDeal | FailedDeal;
export type HedgeRow = z.infer<typeof hedgeRow>;
export type DealsTotal = z.infer<typeof total>;
export type DealsScenario = z.infer<typeof scenario>;
export type DealsResponse = z.infer<typeof dealsResponseSchema>;
