import type { AssetQuotes } from "../schema/market.js";
import { childPointer, refusal } from "../schema/problem.js";
import { buildCurve, mapQuote } from "./curve.js";
import { buildFixings, type Fixings } from "./fixings.js";
import type { Forwards } from "./forwards.js";
import { buildForwards } from "./forwards.js";
import { PRODUCTS } from "./futures/products.js";
import { Strip } from "./futures/strip.js";
import { isStrip } from "./quote-rules.js";
import type { MarketFrame } from "./quoted-asset.js";
import { type Move, movedVolatility, STILL } from "./scenarios.js";
import { type Calendar, WEEKDAYS } from "./time/calendar.js";
import { assetSurface, type SmileAsset, type Surface, SurfaceOnce } from "./volatility/surface.js";
import { buildVolatility, flatVolatility, type Volatility } from "./volatility/volatility.js";

export function assetPointer(name: string): string {
  return childPointer("/market/assets", name);
}

/** One asset's curves, each built when a trade first needs it. For futures, the prices are its strip's. */
export class Asset implements SmileAsset {
  readonly asset: Asset = this;
  readonly month = undefined;
  readonly lastTrade = 0;
  /** This asset on the market as sent. */
  readonly origin: Asset;
  readonly shift: number;
  readonly calendar: Calendar;
  readonly fixings: Fixings;
  readonly strip: Strip<Asset> | undefined;
  private builtForwards: Forwards | undefined;
  private builtVolatility: Volatility | undefined;
  private builtSurface: SurfaceOnce | undefined;
  readonly locate = (): string => assetPointer(this.name);

  constructor(
    readonly name: string,
    readonly quotes: AssetQuotes,
    readonly market: MarketFrame,
    readonly currency: Asset | undefined,
    readonly move: Move = STILL,
    origin?: Asset,
  ) {
    this.origin = origin ?? this;
    this.shift = quotes.shift ?? 0;
    const calendar = quotes.calendar ?? (quotes.product && PRODUCTS[quotes.product].calendar);
    this.calendar = calendar ? market.calendars.get(calendar, () => `${this.locate()}/calendar`) : WEEKDAYS;
    this.fixings = origin?.fixings ?? buildFixings(quotes.fixings, market.clock, this.locate);
    this.strip = isStrip(quotes) ? new Strip<Asset>(this, origin?.strip) : undefined;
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
    const { surface, move } = this;
    const locate = (): string => `${this.locate()}/${surface ? "smile" : "volatility"}`;
    let { volatility } = this.quotes;
    if (volatility !== undefined && move.rise !== 0)
      volatility = mapQuote(volatility, (value) => movedVolatility(value, move, locate));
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
