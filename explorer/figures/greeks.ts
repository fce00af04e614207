// The service's Greeks are per 1.00 of each input, and per year. Here they are in a desk's units.
import { own } from "../request/markets.js";
import { table } from "../view/dom.js";
import { warningNotices } from "../view/notices.js";
import { figure } from "../view/numbers.js";
import type { Figure } from "./figure.js";

const POINT = 0.01;
const BASIS_POINT = 0.0001;
const DAY = 1 / 365;

/** A book has no entry for two assets that share no trade. */
function entry(matrix: Record<string, Record<string, number>>, a: string, b: string): number {
  return own(own(matrix, a, {}), b, 0);
}

const cells = (name: string, ...values: number[]): string[] => [name, ...values.map((value) => figure(value, 4))];

export const greeks: Figure = {
  id: "greeks",
  title: "Greeks",
  scope: "book",
  async load({ risk }) {
    const { greeks: all, warnings } = await risk();
    const { delta = {}, gamma = {}, vega = {}, correlation = {}, theta = 0, rho = 0, strike } = all;
    const assets = Object.keys(delta);
    const allPairs = assets
      .flatMap((a, k) => assets.slice(k + 1).map((b) => ({ a, b, byRho: entry(correlation, a, b) })))
      .sort((one, other) => Math.abs(other.byRho) - Math.abs(one.byRho));
    const byStrike = strike === undefined ? [] : [strike];
    return (_width, fold) => {
      const [pairs, button] = fold(allPairs, 10, "pairs");
      return [
        ...warningNotices(warnings),
        table(
          [["Asset"], ["Delta", "per 1.00"], ["Gamma", "delta per 1.00"], ["Vega", "per vol point"]],
          assets.map((name) => cells(name, delta[name], entry(gamma, name, name), own(vega, name, 0) * POINT)),
        ),
        pairs.length > 0 &&
          table(
            [["Pair"], ["Cross gamma", "delta per 1.00"], ["Correlation", "per 0.01"]],
            pairs.map(({ a, b, byRho }) => cells(`${a}, ${b}`, entry(gamma, a, b), byRho * POINT)),
          ),
        button,
        table(
          [[""], ["Theta", "per day"], ["Rho", "per bp"], ...byStrike.map(() => ["Strike", "per 1.00"])],
          [cells("Position", theta * DAY, rho * BASIS_POINT, ...byStrike)],
        ),
      ];
    };
  },
};
