import { countUpTo, type Vector } from "../math/vector.js";
import { type AssetQuotes, assetSchema, marketSchema, type OpenMarket } from "../schema/market.js";
import { childPointer, refusal, show } from "../schema/problem.js";
import { reader } from "../schema/reader.js";
import type { Scenario } from "../schema/requests.js";
import { quotedCorrelation, semidefinite } from "./correlation.js";
import { buildCurve, type Curve, mapQuote, sortByDate } from "./curve.js";
import { Clock, SAME_TIME } from "./dates.js";
import { buildLevel, type Level } from "./level.js";
import { buildVolatility, type Volatility } from "./volatility.js";

const readAsset = reader(assetSchema);
const readRate = reader(marketSchema.shape.rate);

/** One asset's curves, each built when a trade first needs it. */
export class Asset {
  private readonly fixings: Curve | undefined;
  private builtLevel: Level | undefined;
  private builtVolatility: Volatility | undefined;
  readonly locate = (): string => childPointer("/market/assets", this.name);

  constructor(
    readonly name: string,
    readonly quotes: AssetQuotes,
    private readonly clock: Clock,
  ) {
    this.fixings =
      quotes.fixings && sortByDate(quotes.fixings, clock, () => `${this.locate()}/fixings`, "invalid-request");
  }

  fixingAt(time: number): number | undefined {
    if (!this.fixings) return undefined;
    const at = countUpTo(this.fixings.times, time + SAME_TIME) - 1;
    return at >= 0 && this.fixings.times[at] >= time - SAME_TIME ? this.fixings.values[at] : undefined;
  }

  get level(): Level {
    this.builtLevel ??= buildLevel(this.quotes, this.clock, this.locate);
    return this.builtLevel;
  }

  get volatility(): Volatility {
    const locate = (): string => `${this.locate()}/volatility`;
    if (this.quotes.volatility === undefined)
      throw refusal("invalid-request", locate(), "This asset has observations to come: add its volatility.");
    this.builtVolatility ??= buildVolatility(this.quotes.volatility, this.clock, locate);
    return this.builtVolatility;
  }
}

/** A book over many different sets of assets must not keep a matrix for each. */
const MOST_CACHED_MATRICES = 64;

/** The quotes as curves, moved by a scenario if one is given. Trades share one, and each part is built once. */
export class Market {
  readonly clock: Clock;
  readonly rate: Curve;
  private readonly assets = new Map<string, Asset>();
  private matrices: Map<string, Vector> | undefined;

  constructor(
    readonly quotes: OpenMarket,
    private readonly scenario?: Scenario,
  ) {
    const shift = scenario?.rate;
    this.clock = new Clock(quotes.valuationDate);
    const rate = shift
      ? readRate(
          mapQuote(quotes.rate, (value) => value + shift),
          () => "/market/rate",
        )
      : quotes.rate;
    this.rate = buildCurve(rate, this.clock, () => "/market/rate");
  }

  /** `locate` gives the JSON Pointer to where the name stands. */
  asset(name: string, locate: () => string): Asset {
    let asset = this.assets.get(name);
    if (!asset) {
      requireAsset(this.quotes, name, locate);
      const locateQuotes = (): string => childPointer("/market/assets", name);
      let quotes = readAsset(this.quotes.assets[name], locateQuotes);
      if (this.scenario) quotes = readAsset(moved(quotes, name, this.scenario), locateQuotes);
      asset = new Asset(name, quotes, this.clock);
      this.assets.set(name, asset);
    }
    return asset;
  }

  correlation(names: string[]): Vector {
    const build = (): Vector =>
      semidefinite(quotedCorrelation(this.quotes.correlation, names, this.scenario?.correlation ?? 0), names);
    // A small matrix is quicker to check again than to look up.
    if (names.length < 8) return build();
    const key = JSON.stringify(names);
    if (!this.matrices || this.matrices.size > MOST_CACHED_MATRICES) this.matrices = new Map();
    const matrix = this.matrices.get(key) ?? build().slice();
    this.matrices.set(key, matrix);
    return matrix;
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

function moved(quotes: AssetQuotes, name: string, scenario: Scenario): AssetQuotes {
  const shiftOf = (shifts: Record<string, number> = {}): number => (Object.hasOwn(shifts, name) ? shifts[name] : 0);
  const factor = 1 + shiftOf(scenario.level);
  const shift = shiftOf(scenario.volatility);
  const { spot, forward, volatility } = quotes;
  return {
    ...quotes,
    spot: spot && spot * factor,
    forward: forward && mapQuote(forward, (value) => value * factor),
    volatility: volatility === undefined ? undefined : mapQuote(volatility, (value) => value + shift),
  };
}
