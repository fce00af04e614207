import type { Options } from "../answers/options.js";
import type { Figure } from "./figure.js";
import { forwards } from "./forwards.js";
import { greeks } from "./greeks.js";
import { hedge } from "./hedge.js";
import { orders } from "./orders.js";
import { scenarios } from "./scenarios.js";
import { smiles } from "./smiles.js";
import { strikes } from "./strikes.js";
import { timeline } from "./timeline.js";
import { trades } from "./trades.js";
import { unknown } from "./unknown.js";

export type AnySubject = Options;

/** In the page's order. */
export const FIGURES: Figure<AnySubject>[] = [
  unknown,
  scenarios,
  trades,
  forwards,
  strikes,
  greeks,
  smiles,
  hedge,
  timeline,
  orders,
];
