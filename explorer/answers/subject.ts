// What the figures draw: the part of a request that priced, and ways to ask the service more about it.

import type { Api } from "../api.js";
import type { Headline } from "../headline/facts.js";
import type { PricedLeg } from "../request/deals.js";
import type { Explanation, Greeks, Market, Problem, QuotesRead, Scenario, Warning } from "../types.js";
import { Choice } from "../view/choice.js";
import type { Outcome, Sample } from "../view/samples.js";

/** Past this many options, a book is asked less of, so that the page can follow a control. */
export const LARGE = 150;

export const gammaChoice = new Choice("Gamma");

/** Gamma takes longer than all the other Greeks together, so a large book goes without until it is asked for. */
export function greeksFor(size: number): ("delta" | "gamma" | "vega" | "correlation" | "theta" | "rho")[] {
  const hasGamma = gammaChoice.among(size > LARGE ? ["left out", "shown, slowly"] : []) !== 0;
  return ["delta", "vega", "correlation", "theta", "rho", ...(hasGamma ? (["gamma"] as const) : [])];
}

export interface Risk {
  greeks: Greeks;
  /** Those that only the Greeks bring. */
  warnings: Warning[];
}

/** Trades or deals that can be valued on another market. */
export interface Holding {
  /** Only the assets that are used. */
  market: Market;
  /** Of each trade or deal. */
  legs: PricedLeg[][];
  /** The value under each scenario of a market. `isIntrinsic` sets every volatility to zero. */
  revalue(market: Market, scenarios: Scenario[], isIntrinsic: boolean): Promise<Outcome[]>;
}

/** What a book of options and a book of deals have in common. */
export interface Subject extends Holding {
  api: Api;
  /** About how many options it comes to. */
  size: number;
  /** The headline's, which a figure does not repeat. */
  warnings: Warning[];
  /** Where there are several trades or deals: what to call all that a figure covers, and the one that was picked. */
  scopes?: { book: string; trade?: string };
  /** The change under each of the request's own scenarios. */
  scenarios: Sample<string | number>[];
  risk(): Promise<Risk>;
  /** Of the one trade that some figures are about. A deal has none. */
  explanation?(): Promise<Explanation>;
  /** Those that are read, with their quotes. */
  smiles(): Promise<QuotesRead[]>;
  colourOf(asset: string): string;
}

/** All that the page shows of a response. */
export interface Answer<Kind extends Subject> {
  headline: Headline;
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
