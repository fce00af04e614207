// The knobs of a request's market.
import type { Node } from "jsonc-parser";
import { roundStep, tidy } from "../view/numbers.js";
import { type Knob, knob, type Quote, quotesOf, STEPS } from "./knob.js";
import { childOf, itemsOf } from "./text.js";

/** A larger matrix has one control for all its pairs. */
const MOST_PAIRS = 6;
/** As a share of a smile's middle quote. */
const PLACEHOLDER = 0.05;

function curveOf(node: Node | undefined): Quote[] {
  return quotesOf(node?.type === "array" ? itemsOf(node).map((pillar) => childOf(pillar, "value")) : [node]);
}

export function levelsOf(asset: Node | undefined): Quote[] {
  const prices = itemsOf(childOf(asset, "contracts")).map((contract) => childOf(contract, "price"));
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
  return [...curveOf(childOf(holder, "volatility")), ...smiles, ...ofContracts];
}

export function assetKnobs(name: string, asset: Node): Knob[] {
  const levels = levelsOf(asset);
  const shift = quotesOf([childOf(asset, "shift")])[0]?.value ?? 0;
  const step = roundStep((levels[0]?.value + shift) / 200);
  const decorrelation = quotesOf([childOf(asset, "decorrelation")]);
  const volatility = knob(`${name} volatility`, volatilitiesOf(asset), 0.005, { least: 0.005 });
  return [
    ...knob(`${name} ${childOf(asset, "spot")?.value ? "spot" : "forward"}`, levels, step, { least: step - shift }),
    ...volatility.map((one) => ({ ...one, isPercent: true })),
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

export function correlationKnobs(node: Node | undefined): Knob[] {
  const range = { least: -1, most: 1, reach: 200 };
  if (node?.type !== "object") return knob("Correlation", quotesOf([node]), 0.01, range);
  const names = itemsOf(childOf(node, "assets")).map(({ value }) => String(value));
  const rows = itemsOf(childOf(node, "matrix")).map(itemsOf);
  const pairs = names.flatMap((name, a) =>
    names
      .slice(0, a)
      .map((other, b) => ({ label: `${other}, ${name} correlation`, quotes: quotesOf([rows[a]?.[b], rows[b]?.[a]]) })),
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
