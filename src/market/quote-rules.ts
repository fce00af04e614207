// The rules on an asset's quotes that span fields, which its schema cannot state.
import { type ContractQuotes, MOST_CONTRACTS } from "../schema/futures.js";
import type { AssetQuotes } from "../schema/market.js";
import { overLimit, refusal } from "../schema/problem.js";
import type { Settles } from "../schema/products.js";
import { MOST_SMILE_QUOTES, MOST_SMILES, type SmileQuotes } from "../schema/smile.js";
import { PRODUCTS } from "./futures/products.js";
import { parseMonths } from "./time/dates.js";
import { mayHavePlaceholders } from "./volatility/bad-quotes.js";
import { AXES } from "./volatility/point.js";

const FUTURES_ONLY = ["product", "settles", "rollDays", "decorrelation", "samuelson"] as const;
const NOT_ON_FUTURES = ["spot", "forward", "dividends", "volatility", "normalVolatility", "smile"] as const;

function invalid(pointer: string, detail: string): Error {
  return refusal("invalid-request", pointer, detail);
}

/** An asset whose observations are all fixed needs no list, so any field of futures makes it one. */
export function isStrip(quotes: AssetQuotes): boolean {
  const { contracts, product, settles, rollDays, decorrelation, samuelson } = quotes;
  return (contracts ?? product ?? settles ?? rollDays ?? decorrelation ?? samuelson) !== undefined;
}

/** Undefined unless the asset is an index. */
export function settlesOf({ settles, product }: AssetQuotes): Settles | undefined {
  return settles ?? (product && PRODUCTS[product].settles);
}

export function isNormal({ normalVolatility, contracts }: AssetQuotes): boolean {
  return normalVolatility !== undefined || contracts?.some((one) => one.normalVolatility !== undefined) === true;
}

/** A quanto's currency needs none. */
export function hasLevel({ spot, forward, contracts }: AssetQuotes): boolean {
  return (spot ?? forward ?? contracts) !== undefined;
}

/** Its spot, each pillar of its forward, and each contract's price or balance. */
export function pricesIn({ spot, forward, contracts = [] }: AssetQuotes): number[] {
  const pillars = Array.isArray(forward) ? forward.map(({ value }) => value) : [forward];
  const months = contracts.map(({ price, balance }) => price ?? balance);
  return [spot, ...pillars, ...months].filter((price) => price !== undefined);
}

/** Of an asset or a contract. */
export function hasVolatility({ volatility, normalVolatility, smile }: AssetQuotes | ContractQuotes): boolean {
  return (volatility ?? normalVolatility ?? smile) !== undefined;
}

export function requireLevel(value: number, shift: number, locate: () => string): void {
  if (value + shift > 0) return;
  const mend =
    shift === 0
      ? "send a price above zero, or give the asset a shift if it can be negative. An index (see settles), or a price with a normalVolatility, may have any sign"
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
  if (smile.margined !== undefined && !premiums)
    throw invalid(`${locate()}/margined`, "margined says how premiums are read, and this smile has none: remove it.");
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

export function checkStrikes({ strikes }: SmileQuotes, shift: number, locate: () => string): void {
  if (!strikes) return;
  const least = Math.min(...strikes);
  requireLevel(least, shift, () => `${locate()}/strikes/${strikes.indexOf(least)}`);
}

/** With no `shift`, its strikes are left to be checked when it is read. */
function checkSmile(smile: SmileQuotes, shift: number | undefined, locate: () => string): void {
  checkLists(smile, locate);
  const { volatilities, fit } = smile;
  if (volatilities?.includes(0) && (fit === "exact" || !mayHavePlaceholders(volatilities)))
    throw invalid(
      `${locate()}/volatilities/${volatilities.indexOf(0)}`,
      "0 is not valid: send a volatility as a decimal above 0, or remove its row.",
    );
  if (shift !== undefined) checkStrikes(smile, shift, locate);
  if (smile.deltas?.includes(0))
    throw invalid(
      `${locate()}/deltas/${smile.deltas.indexOf(0)}`,
      "A delta of 0 has no strike: at the money it is about 0.5.",
    );
}

function firstGiven<T>(quotes: T, fields: readonly (keyof T & string)[]): string | undefined {
  return fields.find((field) => quotes[field] !== undefined);
}

function checkFuture(contract: ContractQuotes, locate: () => string): void {
  const isMonth = parseMonths(contract.month).count === 1;
  const field = isMonth ? firstGiven(contract, ["balance", "window"]) : "month";
  if (!field) return;
  const [what, mend] = isMonth ? [field, "remove it"] : ["A quarter or a year", "list each month"];
  throw invalid(`${locate()}/${field}`, `${what} is for an index: add the asset's settles if it is one, or ${mend}.`);
}

function checkIndexMonth(contract: ContractQuotes, locate: () => string): void {
  const { month, price, balance, smile } = contract;
  const date = firstGiven(contract, ["lastTrade", "optionExpiry"]);
  if (date)
    throw invalid(`${locate()}/${date}`, `An index's month ends with its window: remove ${date}, or give a window.`);
  if (price !== undefined && balance !== undefined)
    throw invalid(`${locate()}/balance`, "This month has both a price and a balance: keep one.");
  if (parseMonths(month).count === 1) return;
  const field = firstGiven(contract, ["balance", "window", "fixings"]) ?? (smile?.premiums && "smile/premiums");
  if (field) throw invalid(`${locate()}/${field}`, `${month} is split into months: give this for each month instead.`);
}

function checkIndex({ product, rollDays }: AssetQuotes, locate: () => string): void {
  if (rollDays !== undefined) throw invalid(`${locate()}/rollDays`, "An index does not roll: remove rollDays.");
  if (product && !PRODUCTS[product].settles)
    throw invalid(
      `${locate()}/settles`,
      `${product} is a future, and settles makes an index. For its prices, remove settles. For monthly averages, give calendar and lotSize in place of product.`,
    );
}

/** Nothing lognormal may stand beside a normal volatility. */
function checkNormal(quotes: AssetQuotes, locate: () => string): void {
  const lognormal = ["volatility", "smile"] as const;
  const at = quotes.contracts?.findIndex((one) => firstGiven(one, lognormal)) ?? -1;
  const mixed =
    quotes.contracts && at >= 0
      ? `contracts/${at}/${firstGiven(quotes.contracts[at], lognormal)}`
      : firstGiven(quotes, lognormal);
  if (mixed)
    throw invalid(
      `${locate()}/${mixed}`,
      "This asset has a normalVolatility too, and cannot be both normal and lognormal: keep one kind.",
    );
  if (quotes.spot !== undefined)
    throw invalid(`${locate()}/spot`, "A price with a normalVolatility does not grow: send it as forward.");
  if (quotes.shift) throw invalid(`${locate()}/shift`, "A normal price may have any sign as it is: remove shift.");
  if (quotes.currency)
    throw invalid(
      `${locate()}/currency`,
      "A normal price cannot be converted: quote it in the currency of payment, or with a volatility and a shift.",
    );
}

function checkStrip(quotes: AssetQuotes, locate: () => string): void {
  const { contracts, shift = 0 } = quotes;
  const stray = firstGiven(quotes, NOT_ON_FUTURES) ?? (quotes.dividendYield && "dividendYield");
  if (stray && !contracts) {
    const field = firstGiven(quotes, FUTURES_ONLY);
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
  const isIndex = settlesOf(quotes) !== undefined;
  if (isIndex) checkIndex(quotes, locate);
  let k = 0;
  const locateContract = (): string => `${locate()}/contracts/${k}`;
  const locateSmile = (): string => `${locateContract()}/smile`;
  for (; contracts && k < contracts.length; k++) {
    (isIndex ? checkIndexMonth : checkFuture)(contracts[k], locateContract);
    const { smile, volatility } = contracts[k];
    if (!smile) continue;
    if (volatility !== undefined)
      throw invalid(locateSmile(), "This contract has both a volatility and a smile: keep one.");
    // An index's price may have any sign, and only an option minds.
    checkSmile(smile, isIndex ? undefined : shift, locateSmile);
  }
}

function checkPlain(quotes: AssetQuotes, locate: () => string): void {
  const { spot, forward, smile, shift = 0 } = quotes;
  if (spot !== undefined) requireLevel(spot, shift, () => `${locate()}/spot`);
  const lift = quotes.normalVolatility === undefined ? shift : Infinity;
  if (typeof forward === "number") requireLevel(forward, lift, () => `${locate()}/forward`);
  else if (forward)
    for (const [k, { value }] of forward.entries()) requireLevel(value, lift, () => `${locate()}/forward/${k}/value`);
  if (forward !== undefined && quotes.dividends)
    throw invalid(`${locate()}/dividends`, "A forward already includes the dividends: remove them, or quote a spot.");
  if (!smile) return;
  if (quotes.volatility !== undefined)
    throw invalid(`${locate()}/smile`, "This asset has both a volatility and a smile: keep one.");
  if (smile.length > MOST_SMILES)
    throw overLimit(`${locate()}/smile`, `There are ${smile.length} smiles`, MOST_SMILES, "send fewer expiries");
  for (const [k, one] of smile.entries()) checkSmile(one, shift, () => `${locate()}/smile/${k}`);
}

export function checkQuotes(quotes: AssetQuotes, locate: () => string): void {
  if (isStrip(quotes)) checkStrip(quotes, locate);
  else checkPlain(quotes, locate);
  if (isNormal(quotes)) checkNormal(quotes, locate);
}

export function checkCurrency(quotes: AssetQuotes, locate: () => string): void {
  const field = firstGiven(quotes, ["shift", "contracts", "currency", "normalVolatility", ...FUTURES_ONLY]);
  if (field)
    throw invalid(
      `${locate()}/${field}`,
      `This asset is named as a currency, which can have no ${field}: quote it with a spot or forward, and a volatility.`,
    );
}
