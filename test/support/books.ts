// Books for the tests of how work is shared and cut.
import { hedgeBook } from "../../bench/speed/hedge-book.js";

/** A market's smiles as listed chains, each of which has a few bad quotes to warn of. */
export function withRoughChains(market) {
  for (const { contracts } of Object.values(market.assets))
    for (const [k, contract] of contracts.entries()) {
      const strikes = Array.from({ length: 60 }, (_, j) => contract.price * (0.6 + j / 70));
      const volatilities = strikes.map((_, j) => 0.3 + 0.01 * Math.sin(j * j + k) + (j % 17 === 8 ? 0.2 : 0));
      contract.smile = { strikes, volatilities };
    }
  return market;
}

/** A hedge book with Greeks, warnings, strikes to solve, a later date, and a scenario under which some deals fail. */
export function mixedBook(deals, scenarios) {
  const book = hedgeBook(7, deals, scenarios);
  withRoughChains({ assets: { BRENT: book.market.assets.BRENT } });
  for (const deal of book.deals.filter(({ payoffs }, k) => payoffs.length === 2 && k % 3 === 0))
    deal.payoffs[1].strike = "solve";
  if (scenarios > 4) {
    book.scenarios[2].date = "2027-02-10";
    book.scenarios[4].correlation = 0.5;
  }
  return { ...book, greeks: ["delta", "vega"], hedge: true, periods: true, byDeal: true };
}
