// Chains on one forward of 100, and options to read them with.
import { price } from "../../src/index.js";

export const marketOf = (smile, rate = 0) => ({
  rate,
  assets: { A: { forward: 100, smile: [smile].flat().map((one) => ({ date: 0.5, ...one })) } },
});

export const call = (strike, expiry = 0.5) => ({ type: "call", strike, expiry, legs: [{ asset: "A", weight: 1 }] });

export const priced = (smile, settings = {}, option = call(95)) =>
  price({ option, market: marketOf(smile), ...settings });

export const skew = (strike) => 0.3 - 0.15 * Math.log(strike / 100) + 0.3 * Math.log(strike / 100) ** 2;

/** Strikes from 70 to 130, whose volatilities zigzag about `level` times the skew. */
export function chain(count, noise = 0, level = 1) {
  const strikes = Array.from({ length: count }, (_, j) => 70 + (60 * j) / (count - 1));
  return { strikes, volatilities: strikes.map((strike, j) => level * skew(strike) + (j % 2 ? noise : -noise)) };
}
