import type { Deals } from "../answers/deals.js";
import type { Options } from "../answers/options.js";
import { payments, totals, waterfall } from "./close.js";
import { deals } from "./deals.js";
import type { Figure } from "./figure.js";
import { forwards } from "./forwards.js";
import { greeks } from "./greeks.js";
import { hedge } from "./hedge.js";
import { hedged } from "./hedged.js";
import { lots } from "./lots.js";
import { orders } from "./orders.js";
import { periods } from "./periods.js";
import { scenarios } from "./scenarios.js";
import { smiles } from "./smiles.js";
import { strikes } from "./strikes.js";
import { timeline } from "./timeline.js";
import { trades } from "./trades.js";
import { unknown } from "./unknown.js";

export type AnySubject = Options | Deals;

function only<Kind extends AnySubject>(kind: Kind["kind"], ...figures: Figure<Kind>[]): Figure<AnySubject>[] {
  return figures.map((figure) => ({
    ...figure,
    load: async (subject) => (subject.kind === kind ? figure.load(subject as Kind) : undefined),
  }));
}

/** In the page's order. */
export const FIGURES: Figure<AnySubject>[] = [
  ...only("options", unknown, trades),
  ...only("deals", totals, waterfall, payments, deals, hedged),
  scenarios,
  forwards,
  ...only("options", strikes, hedge, timeline),
  ...only("deals", periods, lots),
  greeks,
  smiles,
  ...only("options", orders),
];
