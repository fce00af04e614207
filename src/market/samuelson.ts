// Samuelson's effect: a contract's volatility is s × g(t), with g(t) = floor + (1 − floor) exp(−decay (lastTrade − t)).
import { exp, expm1 } from "../math/exponential.js";

export interface Shape {
  decay: number;
  floor: number;
  lastTrade: number;
}

/** g(t). With no shape it is 1. */
export function shapeAt(shape: Shape | undefined, time: number): number {
  return shape ? shape.floor + rise(shape, time) : 1;
}

function rise({ decay, floor, lastTrade }: Shape, time: number): number {
  return (1 - floor) * exp(decay * (time - lastTrade));
}

/** ∫₀ᵗ g₁ g₂ ds. Each exponential is measured back from t, so that none can overflow. */
export function overlap(first: Shape | undefined, second: Shape | undefined, time: number): number {
  if (!first || !second) {
    const shape = first ?? second;
    return shape ? shape.floor * time - (rise(shape, time) * expm1(-shape.decay * time)) / shape.decay : time;
  }
  const riseA = rise(first, time);
  const riseB = rise(second, time);
  const fallA = expm1(-first.decay * time);
  const fallB = second.decay === first.decay ? fallA : expm1(-second.decay * time);
  return (
    first.floor * second.floor * time -
    (second.floor * riseA * fallA) / first.decay -
    (first.floor * riseB * fallB) / second.decay -
    (riseA * riseB * (fallA + fallB + fallA * fallB)) / (first.decay + second.decay)
  );
}
