import { netted } from "./exposure.js";

/** Far more than a sum of fixings loses, as a share of their size, and far less than their last digit over their count. */
const SUM_ROUNDING = 1e-13;

/** Σ weight × fixing. */
export class FixedSum {
  private net = 0;
  private gross = 0;

  add(amount: number): void {
    this.net += amount;
    this.gross += Math.abs(amount);
  }

  /** With `decimals`, halves go away from 0. A sum that is a half on paper may fall short of it in binary. */
  total(decimals: number | undefined): number {
    const value = netted(this.net, this.gross);
    if (decimals === undefined) return value;
    const scale = 10 ** decimals;
    return (Math.sign(value) * Math.round((Math.abs(value) + SUM_ROUNDING * this.gross) * scale)) / scale;
  }
}
