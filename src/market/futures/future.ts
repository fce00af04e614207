import type { Notice } from "../../schema/notice.js";
import { type PricingError, refusal, show } from "../../schema/problem.js";
import type { SmileQuotes } from "../../schema/smile.js";
import { flatCurve } from "../curve.js";
import { buildFixings, type Fixings } from "../fixings.js";
import type { Forwards } from "../forwards.js";
import { checkStrikes, requireLevel } from "../quote-rules.js";
import { type Move, movedNormalVolatility, movedPrice, movedVolatility } from "../scenarios.js";
import { type DateQuote, monthStart, parseMonth, SAME_TIME } from "../time/dates.js";
import { contractSurface, type SmileAsset, type Surface, SurfaceOnce } from "../volatility/surface.js";
import { contractVolatility, type Volatility } from "../volatility/volatility.js";
import type { PlainContract } from "./index-months.js";
import type { Product } from "./products.js";

/** What a contract takes over from markets that have checked and cleaned its quotes already. */
export interface Inherited<A extends SmileAsset> {
  fixings: Fixings;
  origin: Future<A>;
}

/** One futures contract, or one month of an index, of an asset of type `A`. */
export class Future<A extends SmileAsset = SmileAsset> {
  /** This contract on the market that its volatility was sent with. */
  readonly origin: Future<A>;
  readonly month: string;
  readonly delivery: number;
  readonly lastTrade: number;
  readonly optionExpiry: number;
  readonly fixings: Fixings;
  /** The time that its quotes run to: its options' expiry or, once that has come, its last trade. */
  private readonly horizon: number;
  private builtDate: DateQuote | undefined;
  private builtForwards: Forwards | undefined;
  private builtVolatility: Volatility | undefined;
  private builtSurface: SurfaceOnce | undefined;
  readonly locate = (): string => `${this.asset.locate()}/contracts/${this.quotes.index?.position ?? this.position}`;

  constructor(
    readonly asset: A,
    readonly quotes: PlainContract,
    private readonly position: number,
    product: Product | undefined,
    readonly move: Move,
    inherited: Inherited<A> | undefined,
  ) {
    this.origin = inherited?.origin ?? this;
    const { clock } = asset.market;
    this.month = quotes.month;
    this.delivery = parseMonth(quotes.month);
    this.lastTrade = this.readLastTrade(product);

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
    this.fixings = inherited?.fixings ?? buildFixings(quotes.fixings, clock, this.locate);
    if (!inherited) this.check(product);
  }

  private readLastTrade(product: Product | undefined): number {
    const { clock } = this.asset.market;
    const { index, lastTrade, month } = this.quotes;
    if (index) return clock.timeOfDay(index.window.last);
    if (lastTrade !== undefined) return clock.time(lastTrade, () => `${this.locate()}/lastTrade`);
    if (!product)
      throw this.refuse(
        "lastTrade",
        "has no lastTrade: add it, or give the asset a product. If each month settles on its own, as an index's does, add the asset's settles",
      );
    clock.checked(monthStart(this.delivery), month, () => `${this.locate()}/month`);
    return clock.timeOfDay(product.lastTrade(this.delivery));
  }

  private check(product: Product | undefined): void {
    const { quotes, shift, isNormal, settles } = this.asset;
    if (product && !product.lists(this.delivery)) {
      const detail = `${quotes.product} has no contract ${this.month}: check the month, or remove it.`;
      throw refusal("invalid-curve", `${this.locate()}/month`, detail);
    }
    const { price } = this.quotes;
    if (price !== undefined && this.lastTrade >= 0 && !isNormal && !settles)
      requireLevel(price, shift, () => `${this.locate()}/price`);
  }

  private refuse(field: string, fault: string): PricingError {
    return refusal("invalid-request", `${this.locate()}/${field}`, `The contract ${this.month} ${fault}.`);
  }

  /** Its last trade. */
  get date(): DateQuote {
    this.builtDate ??= this.quotes.lastTrade ?? this.asset.market.clock.date(this.lastTrade);
    return this.builtDate;
  }

  get notices(): Notice[] | undefined {
    return this.quotes.index?.notices;
  }

  get forwards(): Forwards {
    this.builtForwards ??= this.readPrice();
    return this.builtForwards;
  }

  private readPrice(): Forwards {
    const { price, index } = this.quotes;
    if (index?.fault) throw index.fault;
    if (price === undefined) throw this.refuse("price", "is observed from today on: add its price");
    const moved = movedPrice(price + this.asset.shift, this.move, this.locate);
    return { spot: undefined, curve: flatCurve(moved), isLinear: this.asset.isNormal || moved <= 0 };
  }

  /** A swap reads a price of any sign, and a volatility or a smile does not. */
  private requireLognormal(): void {
    const { isLinear, curve } = this.forwards;
    if (!isLinear) return;
    const { name, shift, quotes } = this.asset;
    const mend = quotes.currency
      ? "quote it in the currency of payment, with a normalVolatility for an option. A quanto can take a larger shift instead"
      : "give its contracts a normalVolatility, in the price's own units, or the asset a larger shift";
    const price = Number((curve.values[0] - shift).toPrecision(6));
    const detail = `${show(name)} ${this.month} stands at ${price}, which no lognormal price can: ${mend}.`;
    throw refusal("invalid-curve", this.locate(), detail);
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
    const locate = (): string => `${this.locate()}/smile`;
    this.requireLognormal();
    if (this.quotes.index && this.origin === this) checkStrikes(smile, this.asset.shift, locate);
    return contractSurface(this, smile, this.horizon, locate);
  }

  get volatility(): Volatility {
    if (this.builtVolatility) return this.builtVolatility;
    const { quotes, locate, isNormal } = this.asset;
    const quote = isNormal ? this.normalVolatility() : (this.surface?.curve.values[0] ?? this.plainVolatility());
    this.builtVolatility = contractVolatility(quote, this.horizon, this.lastTrade, quotes.samuelson, locate);
    return this.builtVolatility;
  }

  private plainVolatility(): number {
    const { volatility, price } = this.quotes;
    if (price !== undefined) this.requireLognormal();
    if (volatility === undefined)
      throw this.refuse("volatility", "has observations to come: add its volatility or its smile");
    return movedVolatility(volatility, this.move, () => `${this.locate()}/volatility`);
  }

  private normalVolatility(): number {
    const { normalVolatility } = this.quotes;
    if (normalVolatility === undefined)
      throw this.refuse("normalVolatility", "has observations to come: add its normalVolatility");
    return movedNormalVolatility(normalVolatility, this.move, () => `${this.locate()}/normalVolatility`);
  }
}
