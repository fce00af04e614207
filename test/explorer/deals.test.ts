import { expect, test } from "vitest";
import { isSellers } from "../../explorer/request/deals.js";
import { withMoves } from "../../explorer/request/knob.js";
import { knobsOf } from "../../explorer/request/knobs.js";
import { edited, example } from "../support/requests.js";

test.each([
  ["sell swap", true],
  ["Buy PUT, sell call, sell put", true],
  ["sell put, buy put", true],
  ["sell swap, buy call", true],
  ["buy swap", false],
  ["sell put, buy call", false],
  ["sell call, buy call, sell put", false],
])("%s is a seller's hedge: %s", (words, isSeller) => {
  const payoffs = words.split(", ").map((one) => ({ side: one.split(" ")[0], type: one.split(" ")[1] }));
  expect(isSellers({ payoffs })).toBe(isSeller);
});

test("each payoff's control moves its own strikes alone, and a solved one has none", () => {
  const request = edited(example("zero-cost-collar"), ({ deals }) =>
    deals[0].payoffs.push({ side: "sell", type: "put", strike: [50, 51] }),
  );
  const text = JSON.stringify(request);
  const knobs = knobsOf(text).filter(({ deal }) => deal);
  expect(knobs.map(({ label }) => label)).toEqual(["Strike: buy put", "Strike: sell put"]);
  const { deals } = JSON.parse(withMoves(text, new Map([[knobs[1], 2]])));
  expect(deals[0].payoffs.map(({ strike }) => strike)).toEqual([65, "solve", [52, 53]]);
});
