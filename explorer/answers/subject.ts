// What the figures draw: the part of a request that priced, and ways to ask the service more about it.
import type { Greeks, Market, Problem, Scenario, Warning } from "../../src/index.js";
import type { Leg } from "../../src/schema/option.js";
import type { Api } from "../api.js";
import type { Child } from "../view/dom.js";
import type { Outcome, Sample } from "../view/samples.js";

export interface Risk {
  greeks: Greeks;
  /** Those that only the Greeks bring. */
  warnings: Warning[];
}

/** What a book of options and a book of deals have in common. */
export interface Subject {
  api: Api;
  /** Only the assets that are used. */
  market: Market;
  /** Of each trade or deal. */
  legs: Leg[][];
  /** About how many options it comes to. The more there are, the fewer points a curve has. */
  size: number;
  /** The headline's, which a figure does not repeat. */
  warnings: Warning[];
  /** Where there are several trades or deals: what to call all that a figure covers, and the one that was picked. */
  scopes?: { book: string; trade?: string };
  /** The change under each of the request's own scenarios. */
  scenarios: Sample<string | number>[];
  risk(): Promise<Risk>;
  /** The value under each scenario of a market. `isIntrinsic` sets every volatility to zero. */
  revalue(market: Market, scenarios: Scenario[], isIntrinsic: boolean): Promise<Outcome[]>;
  colourOf(asset: string): string;
}

/** All that the page shows of a response. */
export interface Answer<Kind extends Subject> {
  headline: Child[];
  /** Of each trade or deal that was refused. */
  problems: Problem[];
  /** Undefined if nothing priced. */
  subject?: Kind;
}

export function problemsOf(results: object[] = []): Problem[] {
  return results.flatMap((result) => ("error" in result ? [result.error as Problem] : []));
}

export function once<T>(load: () => Promise<T>): () => Promise<T> {
  let loaded: Promise<T> | undefined;
  return () => {
    loaded ??= load();
    return loaded;
  };
}
