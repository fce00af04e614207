// The knobs of a request's market.
import { getNodeValue, type Node } from "jsonc-parser";
import { roundStep, tidy } from "../view/numbers.js";
import { type Knob, knob, type Quote, quotesOf, STEPS } from "./knob.js";
import { isNormal, movesByAmount, rangeOf } from "./markets.js";
import { childOf, itemsOf } from "./text.js";

/** A larger matrix has one control for all its pairs. */
const MOST_PAIRS = 6;
/** As a share of a smile's middle quote. */
const PLACEHOLDER = 0.05;

function curveOf(node: Node | undefined): Quote[] {
  return quotesOf(node?.type === "array" ? itemsOf(node).map((pillar) => childOf(pillar, "value")) : [node]);
}

export function levelsOf(asset: Node | undefined): Quote[] {
  const prices = itemsOf(childOf(asset, "contracts")).map(
    (contract) => childOf(contract, "price") ?? childOf(contract, "balance"),
  );
  return [...quotesOf([childOf(asset, "spot"), ...prices]), ...curveOf(childOf(asset, "forward"))];
}

/** A smile's middle quote comes first. A listed chain's placeholders stay, as a move would make quotes of them. */
function volatilitiesOf(holder: Node): Quote[] {
  const smile = childOf(holder, "smile");
  const smiles = (smile?.type === "array" ? itemsOf(smile) : [smile]).flatMap((one) => {
    const quotes = quotesOf(itemsOf(childOf(one, "volatilities")));
    const middle = quotes.splice(quotes.length >> 1, 1);
    return [...middle, ...quotes.filter(({ value }) => value >= PLACEHOLDER * middle[0].value)];
  });
  const ofContracts = itemsOf(childOf(holder, "contracts")).flatMap(volatilitiesOf);
  const flat = ["volatility", "normalVolatility"].flatMap((field) => curveOf(childOf(holder, field)));
  return [...flat, ...smiles, ...ofContracts];
}

function levelKnob(name: string, asset: Node): Knob[] {
  const label = `${name} ${childOf(asset, "spot")?.value ? "spot" : "forward"}`;
  const levels = levelsOf(asset);
  const quotes = getNodeValue(asset);
  if (!movesByAmount(quotes)) {
    const step = roundStep(levels[0]?.value / 200);
    return knob(label, levels, step, { least: step });
  }
  const { size, mostFall } = rangeOf(quotes);
  const step = roundStep(size / 100);
  return knob(label, levels, step).map((one) => ({ ...one, down: Math.min(one.down, Math.ceil(mostFall / step) - 1) }));
}

function volatilityKnob(name: string, asset: Node): Knob[] {
  const quotes = volatilitiesOf(asset);
  if (isNormal(getNodeValue(asset)))
    return knob(`${name} normal volatility`, quotes, roundStep(quotes[0]?.value / STEPS), { least: 0 });
  return knob(`${name} volatility`, quotes, 0.005, { least: 0.005 }).map((one) => ({ ...one, isPercent: true }));
}

export function assetKnobs(name: string, asset: Node): Knob[] {
  const decorrelation = quotesOf([childOf(asset, "decorrelation")]);
  return [
    ...levelKnob(name, asset),
    ...volatilityKnob(name, asset),
    ...knob(`${name} decorrelation`, decorrelation, 0.01, { least: 0, reach: 2 * STEPS }),
  ];
}

/**
 * For a spread between an asset's own months. If its legs name two, the later one moves, with all after it. If they
 * do not, the curve tilts about its first month, so that the spread between any two neighbours moves alike.
 */
export function spreadKnob(name: string, asset: Node | undefined, named: unknown[]): Knob[] {
  const pillars = [
    ...itemsOf(childOf(asset, "contracts")).map((one) => [childOf(one, "month"), childOf(one, "price")]),
    ...itemsOf(childOf(asset, "forward")).map((one) => [childOf(one, "date"), childOf(one, "value")]),
  ].flatMap(([when, price]) => quotesOf([price]).map((quote) => ({ when: when?.value, quote })));
  // Other spellings do not sort as text, and are left in the order given.
  if (pillars.every(({ when }) => typeof when === "number" || /^\d{4}-/.test(when)))
    pillars.sort((a, b) => (a.when < b.when ? -1 : 1));
  const places = pillars.flatMap(({ when }, k) => (named.includes(when) ? [k] : []));
  const [near, far] = places.length > 1 ? places : [0, 1];
  if (far >= pillars.length) return [];
  const [first, second] = [pillars[near], pillars[far]];
  const most = places.length > 1 ? 1 : pillars.length - 1;
  return [
    {
      label: `${name} ${first.when} less ${second.when}`,
      note: "the later months move",
      value: tidy(first.quote.value - second.quote.value, first.quote.value),
      quotes: pillars.slice(near).map(({ quote }, k) => ({ ...quote, gearing: -Math.min(k / (far - near), most) })),
      step: roundStep(Math.abs(first.quote.value) / most / 400),
      down: STEPS,
      up: STEPS,
    },
  ];
}

/** For the pairs among `used`. */
export function correlationKnobs(node: Node | undefined, used: Set<string>): Knob[] {
  if (used.size < 2) return [];
  const range = { least: -1, most: 1, reach: 200 };
  if (node?.type !== "object") return knob("Correlation", quotesOf([node]), 0.01, range);
  const names = itemsOf(childOf(node, "assets")).map(({ value }) => String(value));
  const rows = itemsOf(childOf(node, "matrix")).map(itemsOf);
  const pairs = names.flatMap((name, a) =>
    names.slice(0, a).flatMap((other, b) => {
      const quotes = quotesOf([rows[a]?.[b], rows[b]?.[a]]);
      return used.has(name) && used.has(other) ? [{ label: `${other}, ${name} correlation`, quotes }] : [];
    }),
  );
  if (pairs.length > MOST_PAIRS)
    return knob(
      "Correlation",
      pairs.flatMap(({ quotes }) => quotes),
      0.01,
      range,
    );
  return pairs.flatMap(({ label, quotes }) => knob(label, quotes, 0.01, range));
}
