import type { AssetQuotes } from "../schema/market.js";
import { childPointer, refusal } from "../schema/problem.js";
import type { Settles } from "../schema/products.js";
import { buildCurve, mapQuote } from "./curve.js";
import { buildFixings, type Fixings } from "./fixings.js";
import { buildForwards, type Forwards } from "./forwards.js";
import { type PlainQuotes, plainIndex } from "./futures/index-months.js";
import { PRODUCTS } from "./futures/products.js";
import { Strip } from "./futures/strip.js";
import { isNormal, isStrip, settlesOf } from "./quote-rules.js";
import type { MarketFrame } from "./quoted-asset.js";
import { type Move, movedDecorrelation, movedNormalVolatility, movedVolatility, STILL } from "./scenarios.js";
import { type Calendar, WEEKDAYS } from "./time/calendar.js";
import { assetSurface, type SmileAsset, type Surface, SurfaceOnce } from "./volatility/surface.js";
import { buildVolatility, flatVolatility, type Volatility } from "./volatility/volatility.js";

export function assetPointer(name: string): string {
  return childPointer("/market/assets", name);
}

/** What an asset is made from, on a market that is made from others. */
export interface Derivation {
  /** Gives its contracts, calendar and fixings. */
  prices: Asset;
  /** Gives its smiles, cleaned. */
  volatilities: Asset;
  move: Move;
}

/** One asset's curves, each built when a trade first needs it. For futures and indices, the prices are its strip's. */
export class Asset implements SmileAsset {
  readonly asset: Asset = this;
  readonly month = undefined;
  readonly lastTrade = 0;
  /** This asset on the market that its prices and fixings were sent with. */
  readonly sent: Asset;
  /** The same for its volatilities. The two differ only between the markets of a close. */
  readonly origin: Asset;
  readonly quotes: PlainQuotes;
  readonly move: Move;
  readonly shift: number;
  readonly isNormal: boolean;
  readonly settles: Settles | undefined;
  readonly calendar: Calendar;
  readonly fixings: Fixings;
  readonly strip: Strip<Asset> | undefined;
  private builtForwards: Forwards | undefined;
  private builtVolatility: Volatility | undefined;
  private builtSurface: SurfaceOnce | undefined;
  readonly locate = (): string => assetPointer(this.name);

  /** With a `derivation`, the quotes must be plain already. */
  constructor(
    readonly name: string,
    quotes: AssetQuotes,
    readonly market: MarketFrame,
    readonly currency: Asset | undefined,
    derivation?: Derivation,
  ) {
    const prices = derivation?.prices;
    this.sent = prices?.sent ?? this;
    this.origin = derivation?.volatilities.origin ?? this;
    this.move = derivation?.move ?? STILL;
    this.shift = quotes.shift ?? 0;
    this.isNormal = isNormal(quotes);
    this.settles = settlesOf(quotes);
    this.calendar = prices?.calendar ?? this.readCalendar(quotes);
    this.fixings = prices?.fixings ?? buildFixings(quotes.fixings, market.clock, this.locate);
    const { settles, calendar, fixings, locate } = this;
    this.quotes =
      settles && !prices ? plainIndex({ name, market, settles, calendar, fixings, locate }, quotes) : quotes;
    this.strip = isStrip(quotes)
      ? new Strip<Asset>(this, this.quotes.contracts, prices?.strip, derivation?.volatilities.strip)
      : undefined;
  }

  private readCalendar({ calendar, product }: AssetQuotes): Calendar {
    const name = calendar ?? (product && PRODUCTS[product].calendar);
    return name ? this.market.calendars.get(name, () => `${this.locate()}/calendar`) : WEEKDAYS;
  }

  /** β, after any move. */
  get decorrelation(): number {
    return movedDecorrelation(this.quotes.decorrelation ?? 0, this.move, this.locate);
  }

  get forwards(): Forwards {
    this.builtForwards ??= buildForwards(this);
    return this.builtForwards;
  }

  get surface(): Surface | undefined {
    const { smile } = this.quotes;
    return smile && this.surfaceThrough(smile);
  }

  private surfaceThrough(smiles: NonNullable<AssetQuotes["smile"]>): Surface {
    this.builtSurface ??= new SurfaceOnce(() => assetSurface(this, smiles, () => `${this.locate()}/smile`));
    return this.builtSurface.get();
  }

  get volatility(): Volatility {
    const { volatility } = this.quotes;
    // The commonest quote has nothing to check or to word.
    this.builtVolatility ??=
      typeof volatility === "number" && this.move.rise === 0 ? flatVolatility(volatility) : this.readVolatility();
    return this.builtVolatility;
  }

  private readVolatility(): Volatility {
    const { surface, move, isNormal } = this;
    const field = isNormal ? "normalVolatility" : "volatility";
    const locate = (): string => `${this.locate()}/${surface ? "smile" : field}`;
    const moved = isNormal ? movedNormalVolatility : movedVolatility;
    let volatility = this.quotes[field];
    if (volatility !== undefined && move.rise !== 0)
      volatility = mapQuote(volatility, (value) => moved(value, move, locate));
    if (typeof volatility === "number") return flatVolatility(volatility);
    const curve = volatility ? buildCurve(volatility, this.market.clock, locate, true) : surface?.curve;
    if (!curve) throw refusal("invalid-request", locate(), "This asset has observations to come: add its volatility.");
    const { origin } = this;
    const isOurs = origin !== this || surface?.chains.some(({ isSmoothed }) => isSmoothed) === true;
    const built = buildVolatility(curve, locate, isOurs);
    // A fall that the quotes had before the move is the caller's, and is refused here too.
    if (origin !== this && built.floored.length > 0) void origin.volatility;
    return built;
  }
}
