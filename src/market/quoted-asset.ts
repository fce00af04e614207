// What the builders of an asset's parts are told of it, and of its market.
import type { AssetQuotes, OpenMarket } from "../schema/market.js";
import type { Settles } from "../schema/products.js";
import type { Curve } from "./curve.js";
import type { Fixings } from "./fixings.js";
import type { Move } from "./scenarios.js";
import type { Calendar } from "./time/calendar.js";
import type { CalendarNames } from "./time/calendar-names.js";
import type { Clock } from "./time/dates.js";

/** What all of a market's assets share. */
export interface MarketFrame {
  readonly clock: Clock;
  readonly rate: Curve;
  readonly calendars: CalendarNames;
  readonly quotes: Pick<OpenMarket, "missingFixings">;
}

/** An asset before any curve is built. */
export interface QuotedAsset {
  readonly name: string;
  readonly quotes: AssetQuotes;
  readonly market: MarketFrame;
  readonly move: Move;
  readonly shift: number;
  /** Whether it is quoted with `normalVolatility`. */
  readonly isNormal: boolean;
  /** For an index: its own rule, or its product's. */
  readonly settles: Settles | undefined;
  readonly calendar: Calendar;
  readonly fixings: Fixings;
  /** The JSON Pointer to its quotes. */
  locate(): string;
}
