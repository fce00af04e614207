// The service's Greeks are per 1.00 of each input, and per year. Here they are in a desk's units.
import { gammaChoice } from "../answers/subject.js";
import { isRoll } from "../request/deals.js";
import { isNormal, own } from "../request/markets.js";
import { caption, table } from "../view/dom.js";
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

type Column<Row> = [title: string, unit: string, value: (row: Row) => number];

function tableOf<Row>(
  title: string,
  rows: Row[],
  nameOf: (row: Row) => string,
  all: (Column<Row> | undefined)[],
): HTMLElement {
  const columns = all.filter((column) => column !== undefined);
  return table(
    [[title], ...columns.map(([head, unit]) => [head, unit])],
    rows.map((row) => [nameOf(row), ...columns.map(([, , value]) => figure(value(row), 4))]),
  );
}

export const greeks: Figure = {
  id: "greeks",
  title: "Greeks",
  scope: "book",
  choices: [gammaChoice],
  isHeavy: true,
  async load({ risk, market, legs }) {
    const { greeks: all, warnings } = await risk();
    const { delta = {}, gamma, vega = {}, correlation = {}, theta = 0, rho = 0, strike } = all;
    const assets = Object.keys(delta);
    const allPairs = assets
      .flatMap((a, k) => assets.slice(k + 1).map((b) => ({ a, b, byRho: entry(correlation, a, b) })))
      .filter(({ a, b, byRho }) => byRho !== 0 || Object.hasOwn(own(gamma ?? correlation, a, {}), b))
      .sort((one, other) => Math.abs(other.byRho) - Math.abs(one.byRho));
    const normal = assets.filter((name) => isNormal(own(market.assets, name, {})));
    const notes = [
      normal.length > 0 && `A vol point of ${normal.join(" or ")} is 0.01 of its normal volatility.`,
      legs.flat().some(isRoll) &&
        "A roll is long some months and short others, so its risk shows in the lots by contract.",
    ];
    return (_width, fold) => {
      const [pairs, button] = fold(allPairs, 10, "pairs");
      return [
        ...warningNotices(warnings),
        tableOf("Asset", assets, String, [
          ["Delta", "per 1.00", (name) => delta[name]],
          gamma && ["Gamma", "delta per 1.00", (name) => entry(gamma, name, name)],
          ["Vega", "per vol point", (name) => own(vega, name, 0) * POINT],
        ]),
        pairs.length > 0 &&
          tableOf("Pair", pairs, ({ a, b }) => `${a}, ${b}`, [
            gamma && ["Cross gamma", "delta per 1.00", ({ a, b }) => entry(gamma, a, b)],
            ["Correlation", "per 0.01", ({ byRho }) => byRho * POINT],
          ]),
        button,
        tableOf("", ["Position"], String, [
          ["Theta", "per day", () => theta * DAY],
          ["Rho", "per bp", () => rho * BASIS_POINT],
          strike === undefined ? undefined : ["Strike", "per 1.00", () => strike],
        ]),
        notes.some(Boolean) && caption(...notes),
      ];
    };
  },
};
