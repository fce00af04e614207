// What an asset's smiles add to a request, judged from their lengths alone.
import type { Asset } from "../market/asset.js";
import { LEAST_CHAIN } from "../market/volatility/sieve.js";
import type { SmileQuotes } from "../schema/smile.js";

export interface SmileSize {
  quotes: number;
  /** The most of them that one trade reads. */
  read: number;
  /** Those in chains. A shorter smile is seldom rough, and quick to clean if it is. */
  inChains: number;
  /** Those in its longest smile. */
  longest: number;
}

/** A trade observes at most `columns` contracts. */
export function smileSize({ quotes: { smile, contracts } }: Asset, columns: number): SmileSize {
  let quotes = 0;
  let inChains = 0;
  let longest = 0;
  const add = ({ volatilities, premiums }: SmileQuotes): void => {
    const count = (volatilities ?? premiums)?.length ?? 0;
    quotes += count;
    if (count >= LEAST_CHAIN) inChains += count;
    longest = Math.max(longest, count);
  };
  if (smile) for (const one of smile) add(one);
  if (contracts) for (const contract of contracts) if (contract.smile) add(contract.smile);
  return { quotes, read: contracts ? Math.min(quotes, columns * longest) : quotes, inChains, longest };
}
