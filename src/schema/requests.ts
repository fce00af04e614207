import { z } from "zod";
import { assetName, calendarDate, identifier, mends } from "./common.js";
import { dealSchema } from "./deal.js";
import { marketSchema, openMarketSchema } from "./market.js";
import { methodSchema } from "./method.js";
import { optionSchema } from "./option.js";
import { greeksSchema } from "./responses.js";
import { scenarioSchema } from "./scenario.js";

const option = optionSchema.describe("The trade.");
const market = marketSchema.describe("The quotes to price on.");
const method = methodSchema.optional().describe("How to price. Default `auto`.");
const tolerance = z
  .number()
  .positive()
  .optional()
  .describe("The error allowed, in the units of `price`. Default: 1e-4 × `notional`, one basis point.");

const settings = {
  method,
  tolerance,
  greeks: z
    .union([z.boolean(), z.array(greeksSchema.keyof())])
    .register(mends, { mend: "send true, or a list of names" })
    .optional()
    .describe("`true` for all Greeks, or a list of their names."),
  explain: z.boolean().optional().describe("`true` adds `explanation`: how the request was understood."),
};

export const priceRequestSchema = z
  .strictObject({ option, market, ...settings })
  .meta({ id: "PriceRequest", description: "One option and its market." });

export const tradeSchema = z
  .strictObject({
    id: identifier.describe("Your name for the trade. It comes back with the result."),
    option,
    method: methodSchema.optional().describe("Overrides the book's."),
    tolerance: tolerance.describe("Overrides the book's. In the units of `price`."),
  })
  .meta({ id: "Trade", description: "One option of a book." });

const trades = z.array(tradeSchema).describe("The book. A trade that is not valid fails alone.");

export const batchRequestSchema = z
  .strictObject({ market, trades, ...settings })
  .meta({ id: "BatchRequest", description: "Many options on one market. The settings apply to each." });

export const scenariosRequestSchema = z
  .strictObject({
    market,
    trades,
    scenarios: z.array(scenarioSchema).describe("The moves to price the book under."),
    ...settings,
  })
  .meta({ id: "ScenariosRequest", description: "A book, and moves of its market." });

/** The parts of a book that must be valid for any of it to price. */
const open = { market: openMarketSchema, trades: z.array(z.unknown()) };
export const openBatchSchema = batchRequestSchema.extend(open);
export const openScenariosSchema = scenariosRequestSchema.extend(open);

export const dealsRequestSchema = z
  .strictObject({
    deals: z.array(dealSchema).describe("The book. A deal that is not valid fails alone."),
    market: marketSchema.describe("The quotes to price on."),
    method: methodSchema.optional().describe("How to price each call and put. Default `auto`."),
    greeks: z
      .union([z.boolean(), z.array(greeksSchema.keyof().exclude(["strike"]))])
      .register(mends, { mend: "send true, or a list of names" })
      .optional()
      .describe("`true` for all Greeks, or a list of their names. A deal has none by its strike."),
    scenarios: z.array(scenarioSchema).optional().describe("Moves of the market to revalue the book under."),
    periods: z.boolean().optional().describe("`true` lists each deal's periods that are not yet paid."),
    hedge: z.boolean().optional().describe("`true` gives each total's position by contract."),
    byDeal: z.boolean().optional().describe("`true` gives each deal's change under each scenario."),
    quick: z
      .boolean()
      .optional()
      .describe(
        "`true` lets values and Greeks be interpolated in the strike, within 1 bp of notional. For large books.",
      ),
    paidSince: calendarDate
      .optional()
      .describe("Gives `settled`: the cash paid from this date up to yesterday. With `periods`, each payment too."),
    previous: marketSchema
      .optional()
      .describe("An earlier market. Gives `settled` since its date, and `pnl`: the profit since then, and its parts."),
    partial: z.boolean().optional().describe("`true` gives a total even where it lacks a deal that failed."),
  })
  .meta({ id: "DealsRequest", description: "Hedges as they are booked, on one market." });

/** The parts of a request that must be valid for any deal to price. */
export const openDealsSchema = dealsRequestSchema.extend({
  market: openMarketSchema,
  previous: openMarketSchema.optional(),
  deals: z.array(z.unknown()),
});

const PAIR_MEND = { mend: 'send a pair of assets, or "all"' };

export const impliedRequestSchema = z
  .strictObject({
    option,
    market,
    price: z.number().describe("The price to match, for the whole `quantity`."),
    solveFor: z
      .union([
        z.strictObject({
          volatility: assetName.describe("The asset whose one flat volatility is sought, from 0 to 5."),
        }),
        z.strictObject({
          correlation: z
            .union([z.array(assetName).length(2), z.literal("all").register(mends, PAIR_MEND)])
            .register(mends, PAIR_MEND)
            .describe("The pair whose correlation is sought, or `all` for one correlation for every pair."),
        }),
        z.strictObject({
          decorrelation: assetName.describe("The futures whose decorrelation is sought, from 0 to 50."),
        }),
      ])
      .register(mends, { mend: 'send {"volatility": "A"}, {"correlation": ["A", "B"]} or {"decorrelation": "A"}' })
      .describe("The unknown. The market may leave it out."),
    method,
    tolerance,
  })
  .meta({ id: "ImpliedRequest", description: "An option, its price, and the one input to solve for." });

export type PriceRequest = z.infer<typeof priceRequestSchema>;
export type PriceSettings = Omit<PriceRequest, "option" | "market">;
export type Trade = z.infer<typeof tradeSchema>;
export type BatchRequest = z.infer<typeof batchRequestSchema>;
export type ScenariosRequest = z.infer<typeof scenariosRequestSchema>;
export type ImpliedRequest = z.infer<typeof impliedRequestSchema>;
export type DealsRequest = z.infer<typeof dealsRequestSchema>;
export type OpenDeals = z.infer<typeof openDealsSchema>;
