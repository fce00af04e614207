// The inputs of a request that a control can move. A move rewrites the text, so the text is always what is priced.
import { type Node, parseTree } from "jsonc-parser";
import { roundStep, tidy } from "../view/numbers.js";
import { childOf, entriesOf, type Span } from "./text.js";

interface Quote extends Span {
  value: number;
}

export interface Knob {
  label: string;
  /** What a user would not guess of it. */
  note?: string;
  /** They all move by the same amount. The first is the one shown. */
  quotes: Quote[];
  isPercent?: boolean;
  step: number;
  /** The slider's reach, in steps. */
  down: number;
  up: number;
}

const STEPS = 60;
const MOST_ASSETS = 8;
/** A larger matrix has one control for all its pairs. */
const MOST_PAIRS = 6;

const itemsOf = (node: Node | undefined): Node[] => entriesOf(node).map(([, item]) => item);

/** The service reads a decimal in a string as a number. */
function quotesOf(nodes: (Node | undefined)[]): Quote[] {
  return nodes.flatMap((node) => {
    const isNumeric =
      node?.type === "number" || (node?.type === "string" && /^\s*[-+.\d][-+.\deE]*\s*$/.test(node.value));
    const value = Number(node?.value);
    return node && isNumeric && Number.isFinite(value) ? [{ offset: node.offset, length: node.length, value }] : [];
  });
}

function curveOf(node: Node | undefined): Quote[] {
  return quotesOf(node?.type === "array" ? itemsOf(node).map((pillar) => childOf(pillar, "value")) : [node]);
}

function levelsOf(asset: Node | undefined): Quote[] {
  const prices = itemsOf(childOf(asset, "contracts")).map((contract) => childOf(contract, "price"));
  return [...quotesOf([childOf(asset, "spot"), ...prices]), ...curveOf(childOf(asset, "forward"))];
}

/** A smile's middle quote comes first. */
function volatilitiesOf(holder: Node): Quote[] {
  const smile = childOf(holder, "smile");
  const smiles = (smile?.type === "array" ? itemsOf(smile) : [smile]).flatMap((one) => {
    const quotes = quotesOf(itemsOf(childOf(one, "volatilities")));
    return [...quotes.splice(quotes.length >> 1, 1), ...quotes];
  });
  const ofContracts = itemsOf(childOf(holder, "contracts")).flatMap(volatilitiesOf);
  return [...curveOf(childOf(holder, "volatility")), ...smiles, ...ofContracts];
}

/** No knob if there are no quotes. The slider keeps every quote from `least` to `most`, and goes `reach` steps at most. */
function knob(
  label: string,
  quotes: Quote[],
  step: number,
  { least = -Infinity, most = Infinity, reach = STEPS } = {},
): Knob[] {
  if (quotes.length === 0) return [];
  const room = (gap: (value: number) => number): number =>
    quotes.reduce((steps, { value }) => Math.max(Math.min(steps, Math.floor(gap(value) / step + 1e-9)), 0), reach);
  const note = quotes.some(({ value }) => value !== quotes[0].value)
    ? `${quotes.length} quotes move together`
    : undefined;
  return [{ label, note, quotes, step, down: room((value) => value - least), up: room((value) => most - value) }];
}

function assetKnobs(name: string, asset: Node): Knob[] {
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

function correlationKnobs(node: Node | undefined): Knob[] {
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

/** A spread's strike may be near zero, so its legs set the scale too. */
function strikeKnob(options: (Node | undefined)[], assets: Node | undefined): Knob[] {
  const strikes = quotesOf(options.map((option) => childOf(option, "strike")));
  const legSizes = itemsOf(childOf(options[0], "legs")).map((leg) => {
    const [level] = levelsOf(childOf(assets, childOf(leg, "asset")?.value));
    return Math.abs(level?.value * childOf(leg, "weight")?.value) / 4 || 0;
  });
  const scale = legSizes.reduce((a, b) => Math.max(a, b), Math.abs(strikes[0]?.value));
  return knob(strikes.length > 1 ? "Strikes" : "Strike", strikes, roundStep(scale / 200));
}

/** The label of the knob whose value an implied request replaces. */
function unknownLabel(solveFor: Node | undefined, assets: number): string | undefined {
  if (entriesOf(solveFor).length !== 1) return undefined;
  const [[kind, { value }]] = entriesOf(solveFor);
  if (kind !== "correlation") return `${value} ${kind}`;
  return value === "all" || assets === 2 ? "Correlation" : undefined;
}

/** `text` is valid JSON, of any shape. */
export function knobsOf(text: string): Knob[] {
  const root = parseTree(text);
  const market = childOf(root, "market");
  const assets = childOf(market, "assets");
  const trades = childOf(root, "trades");
  const options = (trades ? itemsOf(trades) : [root]).map((holder) => childOf(holder, "option"));
  const price = quotesOf([childOf(root, "price")]);
  const used = new Set(
    options.flatMap((option) => itemsOf(childOf(option, "legs")).map((leg) => childOf(leg, "asset")?.value)),
  );
  const usedFirst = entriesOf(assets).sort(([a], [b]) => Number(used.has(b)) - Number(used.has(a)));
  const knobs = [
    ...knob("Price to match", price, roundStep(price[0]?.value / 100)),
    ...strikeKnob(options, assets),
    ...usedFirst.slice(0, MOST_ASSETS).flatMap(([name, asset]) => assetKnobs(name, asset)),
    ...correlationKnobs(childOf(market, "correlation")),
  ];
  const unknown = unknownLabel(childOf(root, "solveFor"), usedFirst.length);
  return knobs.map((one) => (one.label === unknown ? { ...one, note: "only picks among solutions" } : one));
}

/** The text that the knobs were found in, with each one's quotes raised by its move. */
export function withMoves(text: string, moves: Map<Knob, number>): string {
  const edits = [...moves]
    .flatMap(([{ quotes }, move]) => (move === 0 ? [] : quotes.map((quote) => ({ ...quote, move }))))
    .sort((a, b) => a.offset - b.offset);
  let end = 0;
  const parts = edits.map(({ offset, length, value, move }) => {
    const before = text.slice(end, offset);
    end = offset + length;
    return before + tidy(value + move, value);
  });
  return parts.join("") + text.slice(end);
}
