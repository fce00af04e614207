import { type AssetQuotes, assetSchema, type MarketQuotes, type OpenMarket } from "../schema/market.js";
import { refusal, show } from "../schema/problem.js";
import { reader } from "../schema/reader.js";
import type { Scenario } from "../schema/scenario.js";
import { Asset, assetPointer } from "./asset.js";
import { Correlations } from "./correlation/correlation.js";
import type { Curve } from "./curve.js";
import { shiftOf, underScenario, withLevelsRaised } from "./moves.js";
import { checkCurrency, checkQuotes } from "./quote-rules.js";
import { buildRates } from "./rates.js";
import { CalendarNames } from "./time/calendar-names.js";
import { Clock } from "./time/dates.js";

const readAsset = reader(assetSchema);

function readQuotes(sent: unknown, name: string, lift?: number): AssetQuotes {
  const locate = (): string => assetPointer(name);
  const quotes = readAsset(sent, locate);
  checkQuotes(quotes, locate, lift);
  return quotes;
}

/** The quotes as curves, moved by a scenario if one is given. Trades share one, and each part is built once. */
export class Market {
  readonly clock: Clock;
  readonly rate: Curve;
  readonly calendars: CalendarNames;
  readonly correlations: Correlations;
  private readonly assets = new Map<string, Asset>();
  private isChecked = false;

  /** A market with a `base` shares all that does not depend on an asset's quotes. */
  constructor(
    readonly quotes: OpenMarket,
    private readonly scenario?: Scenario,
    private readonly base?: Market,
  ) {
    if (quotes.hoursToClose && quotes.valuationDate === undefined) {
      const detail = "hoursToClose moves calendar dates only: add valuationDate, or put the hours in each time.";
      throw refusal("invalid-request", "/market/hoursToClose", detail);
    }
    this.clock = base?.clock ?? new Clock(quotes.valuationDate, quotes.hoursToClose);
    this.rate = base?.rate ?? buildRates(quotes, this.clock, scenario?.rate ?? 0);
    this.calendars = base?.calendars ?? new CalendarNames(quotes.calendars);
    this.correlations = base?.correlations ?? new Correlations(quotes.correlation, scenario?.correlation ?? 0);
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

  /** This market with an amount added to one asset's spot, forwards or contracts. */
  raised({ name, quotes, currency, lift }: Asset, amount: number): Market {
    const market = new Market(this.quotes, this.scenario, this);
    market.assets.set(name, new Asset(name, withLevelsRaised(quotes, amount), market, currency, lift));
    return market;
  }

  /** `locate` gives the JSON Pointer to where the name stands. */
  asset(name: string, locate: () => string): Asset {
    let asset = this.assets.get(name);
    if (!asset) {
      asset = this.base?.asset(name, locate);
      if (!asset || asset.currency) asset = this.build(name, locate);
      this.assets.set(name, asset);
    }
    return asset;
  }

  private quotesOf(name: string, locate: () => string): AssetQuotes {
    requireAsset(this.quotes, name, locate);
    const sent = this.quotes.assets[name];
    return this.isChecked ? (sent as AssetQuotes) : readQuotes(sent, name);
  }

  private build(name: string, locate: () => string): Asset {
    const { scenario } = this;
    const sent = this.quotesOf(name, locate);
    const lift = (sent.shift ?? 0) * (1 + shiftOf(scenario?.level, name));
    const quotes = scenario ? readQuotes(underScenario(sent, name, scenario), name, lift) : sent;
    return new Asset(name, quotes, this, quotes.currency ? this.currencyOf(name, quotes.currency) : undefined, lift);
  }

  private currencyOf(name: string, currency: string): Asset {
    const locate = (): string => `${assetPointer(name)}/currency`;
    // Checked before it is built, so that currencies cannot name each other in a ring.
    checkCurrency(this.assets.get(currency)?.quotes ?? this.quotesOf(currency, locate), () => assetPointer(currency));
    return this.asset(currency, locate);
  }
}

export function requireAsset({ assets }: OpenMarket, name: string, locate: () => string): void {
  if (!Object.hasOwn(assets, name) || name === "__proto__")
    throw refusal(
      "unknown-asset",
      locate(),
      `${show(name)} is not in market.assets: add it, or check its spelling and case.`,
    );
}
