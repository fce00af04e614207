import { type AssetQuotes, assetSchema, type MarketQuotes, type OpenMarket } from "../schema/market.js";
import { orRefusal, type PricingError, refusal, show } from "../schema/problem.js";
import { reader } from "../schema/reader.js";
import type { Scenario } from "../schema/scenario.js";
import { Asset, assetPointer } from "./asset.js";
import { ByName } from "./by-name.js";
import { Correlations } from "./correlation/correlation.js";
import type { Curve } from "./curve.js";
import { checkCurrency, checkQuotes } from "./quote-rules.js";
import { buildRates } from "./rates.js";
import { type Move, moveOf, ratesOn, withTodaysRateOn } from "./scenarios.js";
import { CalendarNames } from "./time/calendar-names.js";
import { Clock, parseDay } from "./time/dates.js";

const readAsset = reader(assetSchema);

/** How an asset differs from the one that it is made from. */
export interface AssetChange {
  quotes?: AssetQuotes;
  move?: Move;
  /** The asset that its volatilities were quoted on, if that is another. */
  volatilities?: Asset;
}

/** How a market differs from the one that it was made from. It shares all that is left out. */
interface Change {
  base: Market;
  isMove?: boolean;
  clock?: Clock;
  rate?: Curve;
  correlations?: Correlations;
  calendars?: CalendarNames;
  skipsLaterFixings?: boolean;
  /** Where an asset comes from, if not from `base`. */
  sourceOf?(name: string): Market;
  /** Undefined for an asset that stays as it is. */
  asset?(asset: Asset): AssetChange | undefined;
}

/**
 * The quotes as curves. Trades share one, and each part is built once. A market made from another checks and cleans no
 * quote again.
 */
export class Market {
  readonly clock: Clock;
  readonly rate: Curve;
  readonly calendars: CalendarNames;
  readonly correlations: Correlations;
  /** Under a scenario's date: the moved market at the first valuation, where the dates passed over fix. */
  readonly beforeDate: Market | undefined;
  /** Under a scenario with no date: the market as sent, whose dates, contracts and fixings it has. */
  readonly movedFrom: Market | undefined;
  /** True if a fixing dated after its own market's valuation is not read, even once a later date has passed it. */
  readonly skipsLaterFixings: boolean;
  private readonly assets = new ByName<Asset>();
  /** Each trade of a book would otherwise read the same faulty asset again. */
  private faults: Map<string, PricingError> | undefined;
  private isChecked = false;
  private builtHolding: Map<string, Market> | undefined;

  constructor(
    readonly quotes: OpenMarket,
    private readonly change?: Change,
  ) {
    if (quotes.hoursToClose && quotes.valuationDate === undefined) {
      const detail = "hoursToClose moves calendar dates only: add valuationDate, or put the hours in each time.";
      throw refusal("invalid-request", "/market/hoursToClose", detail);
    }
    const base = change?.base;
    this.clock = change?.clock ?? base?.clock ?? Clock.at(quotes.valuationDate, quotes.hoursToClose);
    this.rate = change?.rate ?? base?.rate ?? buildRates(quotes, this.clock, 0);
    this.calendars = change?.calendars ?? base?.calendars ?? new CalendarNames(quotes.calendars);
    this.correlations = change?.correlations ?? base?.correlations ?? new Correlations(quotes.correlation, 0);
    this.beforeDate = change?.clock ? base : base?.beforeDate;
    this.movedFrom = change?.isMove ? base : undefined;
    this.skipsLaterFixings = change?.skipsLaterFixings ?? base?.skipsLaterFixings ?? false;
  }

  /** A market whose assets have all passed the schema, as a single trade's have. A fault in any is the request's. */
  static whole(quotes: MarketQuotes): Market {
    let name = "";
    const locate = (): string => assetPointer(name);
    for (name in quotes.assets) checkQuotes(quotes.assets[name], locate);
    const market = new Market(quotes);
    market.isChecked = true;
    return market;
  }

  /** The market as sent, under a scenario that `checkScenarios` has passed. It refuses a move that takes the rate out of its range. */
  under(scenario: Scenario): Market {
    const { quotes, clock } = this;
    const { rate, correlation, date } = scenario;
    const moved = new Market(quotes, {
      base: this,
      isMove: true,
      rate: rate ? buildRates(quotes, clock, rate) : undefined,
      correlations: correlation ? new Correlations(quotes.correlation, correlation) : undefined,
      asset: ({ name }) => {
        const move = moveOf(scenario, name);
        return move || rate ? { move } : undefined;
      },
    });
    return date === undefined ? moved : moved.on(parseDay(date), false);
  }

  /** This market on a later day. A close skips the fixings after its own, as both of its markets may hold one history. */
  on(day: number, skipsLaterFixings: boolean): Market {
    const clock = this.clock.on(day);
    const rate = ratesOn(clock, this.rate);
    return new Market(this.quotes, { base: this, clock, rate, skipsLaterFixings, asset: () => ({}) });
  }

  /** This market with another's calendars, and with each asset taken from some market and then changed. */
  withAssetsOf(calendars: CalendarNames, sourceOf: (name: string) => Market, asset?: Change["asset"]): Market {
    return new Market(this.quotes, { base: this, calendars, sourceOf, asset });
  }

  /**
   * This market as a trade on those legs sees it. Only a later date makes that differ: a currency that a leg's spot
   * grows by then keeps today's rate, as the spot does.
   */
  seenBy(legs: { asset: string }[]): Market {
    if (this.clock.elapsed === 0) return this;
    const grownBy = legs.flatMap(({ asset }, index) => {
      const { quotes, currency } = this.asset(asset, () => `/option/legs/${index}/asset`);
      return quotes.spot !== undefined && Array.isArray(currency?.quotes.forward) ? currency.name : [];
    });
    if (grownBy.length === 0) return this;
    const key = JSON.stringify([...new Set(grownBy)].sort());
    this.builtHolding ??= new Map();
    const holding =
      this.builtHolding.get(key) ??
      new Market(this.quotes, {
        base: this,
        asset: ({ name, quotes, locate }) =>
          grownBy.includes(name) ? { quotes: withTodaysRateOn(this.clock, quotes, locate) } : undefined,
      });
    this.builtHolding.set(key, holding);
    return holding;
  }

  /** This market with an amount added to one asset's spot, forwards or contracts. */
  raised({ name, move }: Asset, amount: number): Market {
    const raised = { move: { ...move, bump: move.bump + amount } };
    return new Market(this.quotes, { base: this, asset: (asset) => (asset.name === name ? raised : undefined) });
  }

  /** This market with other quotes for one asset. They must be valid, and list the same contracts and smiles, or no smile. */
  withQuotes({ name }: Asset, quotes: AssetQuotes): Market {
    return new Market(this.quotes, { base: this, asset: (asset) => (asset.name === name ? { quotes } : undefined) });
  }

  withCorrelation(correlation: OpenMarket["correlation"]): Market {
    return new Market({ ...this.quotes, correlation }, { base: this, correlations: new Correlations(correlation, 0) });
  }

  /** `locate` gives the JSON Pointer to where the name stands. */
  asset(name: string, locate: () => string): Asset {
    let asset = this.assets.get(name);
    if (!asset) {
      asset = this.change ? this.derive(this.change, name, locate) : this.build(name, locate);
      this.assets.add(asset);
    }
    return asset;
  }

  private derive(change: Change, name: string, locate: () => string): Asset {
    const before = (change.sourceOf?.(name) ?? change.base).asset(name, locate);
    const changed = change.asset?.(before);
    const currency = before.currency && this.asset(before.currency.name, locate);
    if (!changed && currency === before.currency) return before;
    const { quotes = before.quotes, move = before.move, volatilities = before } = changed ?? {};
    return new Asset(name, quotes, this, currency, { prices: before, volatilities, move });
  }

  private quotesOf(name: string): AssetQuotes {
    const sent = this.quotes.assets[name];
    if (this.isChecked) return sent as AssetQuotes;
    const locateAsset = (): string => assetPointer(name);
    const quotes = readAsset(sent, locateAsset);
    checkQuotes(quotes, locateAsset);
    return quotes;
  }

  private build(name: string, locate: () => string): Asset {
    this.requireAsset(name, locate);
    const built =
      this.faults?.get(name) ??
      orRefusal(() => {
        const quotes = this.quotesOf(name);
        return new Asset(name, quotes, this, quotes.currency ? this.currencyOf(name, quotes.currency) : undefined);
      });
    if (built instanceof Asset) return built;
    this.faults ??= new Map();
    this.faults.set(name, built);
    throw built;
  }

  private currencyOf(name: string, currency: string): Asset {
    const locate = (): string => `${assetPointer(name)}/currency`;
    this.requireAsset(currency, locate);
    // Checked before it is built, so that currencies cannot name each other in a ring.
    checkCurrency(this.assets.get(currency)?.quotes ?? this.quotesOf(currency), () => assetPointer(currency));
    return this.asset(currency, locate);
  }

  requireAsset(name: string, locate: () => string): void {
    if (!Object.hasOwn(this.quotes.assets, name) || name === "__proto__")
      throw refusal(
        "unknown-asset",
        locate(),
        `${show(name)} is not in market.assets: add it, or check its spelling and case.`,
      );
  }
}
