// Finds the knobs in a request's text, which is valid JSON of any shape.
import { type Node, parseTree } from "jsonc-parser";
import { roundStep } from "../view/numbers.js";
import { isRoll, payoffName } from "./deals.js";
import { type Knob, knob, type Quote, quotesOf } from "./knob.js";
import { assetKnobs, correlationKnobs, levelsOf, spreadKnob } from "./market-knobs.js";
import { childOf, entriesOf, itemsOf } from "./text.js";

const MOST_ASSETS = 8;

interface LegTerms {
  asset: string;
  weight: number;
  contract?: unknown;
  pricing?: unknown;
}

/** Of an option or a strip. */
function legsOf(terms: Node | undefined): LegTerms[] {
  const asset = childOf(terms, "asset")?.value;
  const pricing = childOf(terms, "pricing")?.value;
  if (asset) return [{ asset, weight: 1, pricing }];
  return itemsOf(childOf(terms, "legs")).map((leg) => ({
    asset: childOf(leg, "asset")?.value,
    weight: Number(childOf(leg, "weight")?.value),
    contract: childOf(leg, "contract")?.value,
    pricing: childOf(leg, "pricing")?.value ?? pricing,
  }));
}

/** A spread's strike may be near zero, so its legs set the scale too. A roll is far smaller than its legs. */
function strikeKnob(label: string, strikes: Quote[], legs: LegTerms[], assets: Node | undefined): Knob[] {
  const sizes = legs
    .filter((leg) => !isRoll(leg))
    .map(({ asset, weight }) => Math.abs(levelsOf(childOf(assets, asset))[0]?.value * weight) / 4 || 0);
  const scale = sizes.reduce((a, b) => Math.max(a, b), Math.abs(strikes[0]?.value));
  return knob(label, strikes, roundStep(scale / 200));
}

/** One for each payoff whose strike is given, or for the deal's one option. */
function dealKnobs(deal: Node, assets: Node | undefined): Knob[] {
  const terms = childOf(deal, "option") ?? deal;
  const legs = legsOf(terms);
  const payoffs = itemsOf(childOf(deal, "payoffs")).flatMap((payoff) => {
    const strike = childOf(payoff, "strike");
    const name = payoffName({ side: childOf(payoff, "side")?.value, type: childOf(payoff, "type")?.value });
    return strikeKnob(`Strike: ${name}`, quotesOf([strike, ...itemsOf(strike)]), legs, assets);
  });
  return [...payoffs, ...strikeKnob("Strike", quotesOf([childOf(terms, "strike")]), legs, assets)];
}

/** For an asset that some trade is both long and short of, as a roll is. */
function spreadKnobs(name: string, asset: Node, positions: LegTerms[][]): Knob[] {
  const spread = positions
    .map((legs) => legs.filter((leg) => leg.asset === name))
    .find(
      (legs) => legs.some(isRoll) || (legs.some(({ weight }) => weight > 0) && legs.some(({ weight }) => weight < 0)),
    );
  return spread
    ? spreadKnob(
        name,
        asset,
        spread.map(({ contract }) => contract),
      )
    : [];
}

/** The label of the knob whose value an implied request replaces. */
function unknownLabel(solveFor: Node | undefined, assets: number): string | undefined {
  if (entriesOf(solveFor).length !== 1) return undefined;
  const [[kind, { value }]] = entriesOf(solveFor);
  if (kind !== "correlation") return `${value} ${kind}`;
  return value === "all" || assets === 2 ? "Correlation" : undefined;
}

function partsOf(text: string): { root?: Node; assets?: Node; options: (Node | undefined)[] } {
  const root = parseTree(text);
  const trades = childOf(root, "trades");
  const options = (trades ? itemsOf(trades) : [root]).map((holder) => childOf(holder, "option"));
  return { root, assets: childOf(childOf(root, "market"), "assets"), options };
}

export function spreadKnobsOf(text: string): Knob[] {
  const { assets, options } = partsOf(text);
  const positions = options.map(legsOf);
  return entriesOf(assets).flatMap(([name, asset]) => spreadKnobs(name, asset, positions));
}

export function knobsOf(text: string): Knob[] {
  const { root, assets, options } = partsOf(text);
  const deals = itemsOf(childOf(root, "deals"));
  const positions = [...options, ...deals.map((deal) => childOf(deal, "option") ?? deal)].map(legsOf);
  const price = quotesOf([childOf(root, "price")]);
  const strikes = quotesOf(options.map((option) => childOf(option, "strike")));
  const observed = positions.flat().map(({ asset }) => asset);
  const currencies = [...new Set(observed)].flatMap((name) => childOf(childOf(assets, name), "currency")?.value ?? []);
  const used = new Set([...observed, ...currencies]);
  const knobs = [
    ...knob("Price to match", price, roundStep(price[0]?.value / 100)),
    ...strikeKnob(strikes.length > 1 ? "Strikes" : "Strike", strikes, positions[0] ?? [], assets),
    ...deals.flatMap((deal, place) => {
      const name = String(childOf(deal, "id")?.value);
      return dealKnobs(deal, assets).map((one) => ({ ...one, deal: { place, name } }));
    }),
    ...entriesOf(assets)
      .filter(([name]) => used.has(name))
      .slice(0, MOST_ASSETS)
      .flatMap(([name, asset]) => [...spreadKnobs(name, asset, positions), ...assetKnobs(name, asset)]),
    ...correlationKnobs(childOf(childOf(root, "market"), "correlation"), used),
  ];
  const unknown = unknownLabel(childOf(root, "solveFor"), used.size);
  return knobs.map((one) => (one.label === unknown ? { ...one, note: "only picks among solutions" } : one));
}
