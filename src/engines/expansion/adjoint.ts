import { type Vector, vector } from "../../math/vector.js";
import type { LognormalSum } from "../sum.js";

/**
 * The derivative of the normalised price with respect to each quantity of the forward pass. Every reverse step adds to
 * it. Throughout this folder, `xBar` is the derivative with respect to `x`.
 */
export interface Adjoint {
  shares: Vector;
  b: Vector;
  beta: Vector;
  g: Vector;
  nuMinus2: number;
  z: number;
  nu: number;
  kappa: number;
  covariance: Vector;
  growth: Vector;
}

export function emptyAdjoint({ amounts, covariance }: LognormalSum): Adjoint {
  const count = amounts.length;
  return {
    shares: vector(count),
    b: vector(count),
    beta: vector(count),
    g: vector(count),
    nuMinus2: 0,
    z: 0,
    nu: 0,
    kappa: 0,
    covariance: vector(covariance.length),
    growth: vector(covariance.length),
  };
}

/** The sums M₂, M₃ and T₃ of docs/method.md. */
export interface MomentValues {
  m2: number;
  m3: number;
  t3: number;
}

/** Those of the random terms alone come with T₂, which putting the strike back needs. */
export interface SweptValues extends MomentValues {
  t2: number;
}

/** What the dense form and the sweep both give. */
export interface Moments extends MomentValues {
  rounding: MomentValues;
  reverse(seed: MomentValues, bar: Adjoint): void;
}

export interface SweptMoments extends SweptValues {
  rounding: MomentValues;
  reverse(seed: MomentValues & Partial<SweptValues>, bar: Adjoint): void;
}
