// The service's Greeks are per 1.00 of each input, and per year. Here they are in a desk's units.
import { caption, table } from "../view/dom.js";
import { warningNotices } from "../view/notices.js";
import { figure } from "../view/numbers.js";
import type { Figure } from "./figure.js";

const POINT = 0.01;
const BASIS_POINT = 0.0001;
const DAY = 1 / 365;
const MOST_PAIRS = 45;

type ByPair = Record<string, Record<string, number>>;

/** A book has no entry for two assets that share no trade. */
function entry(matrix: ByPair, a: string, b: string): number {
  return Object.hasOwn(matrix, a) && Object.hasOwn(matrix[a], b) ? matrix[a][b] : 0;
}

const cells = (name: string, ...values: number[]): string[] => [name, ...values.map((value) => figure(value, 4))];

export const greeks: Figure = {
  id: "greeks",
  title: "Greeks",
  scope: "book",
  async load({ risk }) {
    const { greeks: all, warnings } = await risk();
    const { delta, gamma, vega, correlation, theta, rho, strike } = all;
    const assets = Object.keys(delta);
    const pairs = assets
      .flatMap((a, k) => assets.slice(k + 1).map((b) => ({ a, b, byRho: entry(correlation, a, b) })))
      .sort((one, other) => Math.abs(other.byRho) - Math.abs(one.byRho));
    return () => [
      ...warningNotices(warnings),
      table(
        [["Asset"], ["Delta", "per 1.00"], ["Gamma", "delta per 1.00"], ["Vega", "per vol point"]],
        assets.map((name) => cells(name, delta[name], entry(gamma, name, name), vega[name] * POINT)),
      ),
      pairs.length > 0 &&
        table(
          [["Pair"], ["Cross gamma", "delta per 1.00"], ["Correlation", "per 0.01"]],
          pairs.slice(0, MOST_PAIRS).map(({ a, b, byRho }) => cells(`${a}, ${b}`, entry(gamma, a, b), byRho * POINT)),
        ),
      pairs.length > MOST_PAIRS &&
        caption(`The ${MOST_PAIRS} of ${pairs.length} pairs with the most correlation risk.`),
      table(
        [[""], ["Theta", "per day"], ["Rho", "per bp"], ["Strike", "per 1.00"]],
        [cells("Position", theta * DAY, rho * BASIS_POINT, strike)],
      ),
    ];
  },
};
