import type { ContractQuotes } from "../../schema/futures.js";
import { refusal } from "../../schema/problem.js";
import type { SmileQuotes } from "../../schema/smile.js";
import { flatCurve } from "../curve.js";
import { buildFixings, type Fixings } from "../fixings.js";
import type { Forwards } from "../forwards.js";
import { requireLevel } from "../quote-rules.js";
import { type Move, movedLevel, movedVolatility } from "../scenarios.js";
import { type DateQuote, monthStart, parseMonth, SAME_TIME } from "../time/dates.js";
import { contractSurface, type SmileAsset, type Surface, SurfaceOnce } from "../volatility/surface.js";
import { contractVolatility, type Volatility } from "../volatility/volatility.js";
import type { Product } from "./products.js";

/** One futures contract of an asset of type `A`. */
export class Future<A extends SmileAsset = SmileAsset> {
  /** This contract on the market as sent. */
  readonly origin: Future<A>;
  readonly month: string;
  readonly delivery: number;
  readonly lastTrade: number;
  readonly optionExpiry: number;
  readonly fixings: Fixings;
  /** The time that its quotes run to: its options' expiry or, once that has come, its last trade. */
  private readonly horizon: number;
  private builtForwards: Forwards | undefined;
  private builtVolatility: Volatility | undefined;
  private builtSurface: SurfaceOnce | undefined;
  readonly locate = (): string => `${this.asset.locate()}/contracts/${this.position}`;

  constructor(
    readonly asset: A,
    readonly quotes: ContractQuotes,
    private readonly position: number,
    product: Product | undefined,
    readonly move: Move,
    origin: Future<A> | undefined,
  ) {
    this.origin = origin ?? this;
    const { clock } = asset.market;
    this.month = quotes.month;
    this.delivery = parseMonth(quotes.month);
    if (quotes.lastTrade !== undefined)
      this.lastTrade = clock.time(quotes.lastTrade, () => `${this.locate()}/lastTrade`);
    else if (product) {
      clock.checked(monthStart(this.delivery), quotes.month, () => `${this.locate()}/month`);
      this.lastTrade = clock.timeOfDay(product.lastTrade(this.delivery));
    } else throw this.refuse("lastTrade", "has no lastTrade: add it, or give the asset a product");

    const lastDay = clock.day(this.lastTrade);
    let optionExpiry = this.lastTrade;
    if (quotes.optionExpiry !== undefined)
      optionExpiry = clock.time(quotes.optionExpiry, () => `${this.locate()}/optionExpiry`);
    else if (product && lastDay !== undefined)
      optionExpiry = clock.timeOfDay(product.optionExpiry(lastDay, this.delivery));
    if (optionExpiry > this.lastTrade + SAME_TIME)
      throw this.refuse("optionExpiry", `last trades on ${this.date}, before its options expire: check both dates`);
    this.optionExpiry = optionExpiry;
    this.horizon = optionExpiry > 0 ? optionExpiry : this.lastTrade;
    this.fixings = origin?.fixings ?? buildFixings(quotes.fixings, clock, this.locate);
    if (quotes.price !== undefined && this.lastTrade >= 0)
      requireLevel(quotes.price, asset.shift, () => `${this.locate()}/price`);
  }

  private refuse(field: string, fault: string): Error {
    return refusal("invalid-request", `${this.locate()}/${field}`, `The contract ${this.month} ${fault}.`);
  }

  /** Its last trade. */
  get date(): DateQuote {
    return this.quotes.lastTrade ?? this.asset.market.clock.date(this.lastTrade);
  }

  get forwards(): Forwards {
    const { price } = this.quotes;
    if (price === undefined) throw this.refuse("price", "is observed from today on: add its price");
    this.builtForwards ??= {
      spot: undefined,
      curve: flatCurve(movedLevel(price + this.asset.shift, this.move, this.locate)),
    };
    return this.builtForwards;
  }

  get surface(): Surface | undefined {
    const { smile } = this.quotes;
    if (smile) this.builtSurface ??= new SurfaceOnce(() => this.readSmile(smile));
    return this.builtSurface?.get();
  }

  private readSmile(smile: SmileQuotes): Surface {
    if (smile.premiums && this.origin.optionExpiry <= 0)
      throw this.refuse(
        "smile/premiums",
        "has options that have expired, so their premiums give no volatility: send volatilities or, on their last day, set market.hoursToClose",
      );
    return contractSurface(this, smile, this.horizon, () => `${this.locate()}/smile`);
  }

  get volatility(): Volatility {
    if (this.builtVolatility) return this.builtVolatility;
    const quote = this.surface?.curve.values[0] ?? this.plainVolatility();
    const { quotes, locate } = this.asset;
    this.builtVolatility = contractVolatility(quote, this.horizon, this.lastTrade, quotes.samuelson, locate);
    return this.builtVolatility;
  }

  private plainVolatility(): number {
    const { volatility } = this.quotes;
    if (volatility === undefined)
      throw this.refuse("volatility", "has observations to come: add its volatility or its smile");
    return movedVolatility(volatility, this.move, () => `${this.locate()}/volatility`);
  }
}
