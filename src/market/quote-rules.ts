// The rules on an asset's quotes that span fields, which its schema cannot state.
import { MOST_CONTRACTS } from "../schema/futures.js";
import type { AssetQuotes } from "../schema/market.js";
import { overLimit, refusal } from "../schema/problem.js";
import { MOST_SMILE_QUOTES, MOST_SMILES, type SmileQuotes } from "../schema/smile.js";
import { mayHavePlaceholders } from "./volatility/bad-quotes.js";
import { AXES } from "./volatility/point.js";

const FUTURES_ONLY = ["product", "rollDays", "decorrelation", "samuelson"] as const;
const NOT_ON_FUTURES = ["spot", "forward", "dividends", "volatility", "smile"] as const;

function invalid(pointer: string, detail: string): Error {
  return refusal("invalid-request", pointer, detail);
}

/** An asset whose observations are all fixed needs no list, so any field of futures makes it one. */
export function isStrip(quotes: AssetQuotes): boolean {
  const { contracts, product, rollDays, decorrelation, samuelson } = quotes;
  return (contracts ?? product ?? rollDays ?? decorrelation ?? samuelson) !== undefined;
}

/** A quanto's currency needs none. */
export function hasLevel({ spot, forward, contracts }: AssetQuotes): boolean {
  return (spot ?? forward ?? contracts) !== undefined;
}

export function requireLevel(value: number, shift: number, locate: () => string): void {
  if (value + shift > 0) return;
  const mend =
    shift === 0
      ? "send a price above zero, or give the asset a shift if it can be negative"
      : `send a price above ${-shift}, or raise the asset's shift`;
  throw invalid(locate(), `${value} is not valid: ${mend}.`);
}

/** A smile has one list that places its quotes and one that values them, and each list has a row for each quote. */
function checkLists(smile: SmileQuotes, locate: () => string): void {
  const { volatilities, premiums, strikes, types } = smile;
  const values = volatilities ?? premiums;
  if (!values) throw invalid(`${locate()}/volatilities`, '"volatilities" is required, or "premiums": add one.');
  if (volatilities && premiums)
    throw invalid(`${locate()}/premiums`, "This smile has both volatilities and premiums: keep one.");
  if (premiums && !(strikes && types)) {
    const field = strikes ? "types" : "strikes";
    throw invalid(`${locate()}/${field}`, `Premiums are read with strikes and types: add ${field}.`);
  }
  const name = premiums ? "premiums" : "volatilities";
  const axes = AXES.filter((axis) => smile[axis]);
  if (axes.length !== 1)
    throw invalid(locate(), `This smile has ${axes.join(" and ") || `only ${name}`}: give one of ${AXES.join(", ")}.`);
  const count = values.length;
  if (count > MOST_SMILE_QUOTES)
    throw overLimit(`${locate()}/${name}`, `The smile has ${count} quotes`, MOST_SMILE_QUOTES, "thin them out");
  const field = types && types.length !== count ? "types" : axes[0];
  if (smile[field]?.length !== count)
    throw invalid(
      `${locate()}/${field}`,
      `There are ${smile[field]?.length} ${field} for ${count} ${name}: give one for each.`,
    );
}

function checkSmile(smile: SmileQuotes, shift: number, locate: () => string): void {
  checkLists(smile, locate);
  const { volatilities, strikes, fit } = smile;
  if (volatilities?.includes(0) && (fit === "exact" || !mayHavePlaceholders(volatilities)))
    throw invalid(
      `${locate()}/volatilities/${volatilities.indexOf(0)}`,
      "0 is not valid: send a volatility as a decimal above 0, or remove its row.",
    );
  if (strikes) {
    const least = Math.min(...strikes);
    requireLevel(least, shift, () => `${locate()}/strikes/${strikes.indexOf(least)}`);
  }
  if (smile.deltas?.includes(0))
    throw invalid(
      `${locate()}/deltas/${smile.deltas.indexOf(0)}`,
      "A delta of 0 has no strike: at the money it is about 0.5.",
    );
}

function checkStrip(quotes: AssetQuotes, locate: () => string): void {
  const { contracts, shift = 0 } = quotes;
  const stray =
    NOT_ON_FUTURES.find((field) => quotes[field] !== undefined) ?? (quotes.dividendYield && "dividendYield");
  if (stray && !contracts) {
    const field = FUTURES_ONLY.find((name) => quotes[name] !== undefined);
    throw invalid(
      `${locate()}/${field}`,
      `${field} is for futures: send contracts in place of ${stray}, or remove it.`,
    );
  }
  if (stray)
    throw invalid(
      `${locate()}/${stray}`,
      `This asset has contracts, each with its own price and volatility: remove ${stray}.`,
    );
  if (contracts && contracts.length > MOST_CONTRACTS)
    throw overLimit(`${locate()}/contracts`, `There are ${contracts.length} contracts`, MOST_CONTRACTS, "list fewer");
  for (const [k, { smile, volatility }] of contracts?.entries() ?? []) {
    if (!smile) continue;
    const locateSmile = (): string => `${locate()}/contracts/${k}/smile`;
    if (volatility !== undefined)
      throw invalid(locateSmile(), "This contract has both a volatility and a smile: keep one.");
    checkSmile(smile, shift, locateSmile);
  }
}

function checkPlain(quotes: AssetQuotes, locate: () => string, lift: number): void {
  const { spot, forward, smile, shift = 0 } = quotes;
  if (spot !== undefined) requireLevel(spot, lift, () => `${locate()}/spot`);
  if (typeof forward === "number") requireLevel(forward, shift, () => `${locate()}/forward`);
  else if (forward)
    for (const [k, { value }] of forward.entries()) requireLevel(value, shift, () => `${locate()}/forward/${k}/value`);
  if (forward !== undefined && quotes.dividends)
    throw invalid(`${locate()}/dividends`, "A forward already includes the dividends: remove them, or quote a spot.");
  if (!smile) return;
  if (quotes.volatility !== undefined)
    throw invalid(`${locate()}/smile`, "This asset has both a volatility and a smile: keep one.");
  if (smile.length > MOST_SMILES)
    throw overLimit(`${locate()}/smile`, `There are ${smile.length} smiles`, MOST_SMILES, "send fewer expiries");
  for (const [k, one] of smile.entries()) checkSmile(one, shift, () => `${locate()}/smile/${k}`);
}

/** `lift` is what a spot's forward has added: the shift, times a scenario's level. */
export function checkQuotes(quotes: AssetQuotes, locate: () => string, lift: number = quotes.shift ?? 0): void {
  if (isStrip(quotes)) checkStrip(quotes, locate);
  else checkPlain(quotes, locate, lift);
}

export function checkCurrency(quotes: AssetQuotes, locate: () => string): void {
  const field = (["shift", "contracts", "currency", ...FUTURES_ONLY] as const).find(
    (name) => quotes[name] !== undefined,
  );
  if (field)
    throw invalid(
      `${locate()}/${field}`,
      `This asset is named as a currency, which can have no ${field}: quote it with a spot or forward, and a volatility.`,
    );
}
