// A swaption, as an option on its swap's rate: the mean of the periods' averages, each weighted by its share of the annuity.
// Every forward is taken as it stands at expiry, so all of one price's observations are one term.
import { accrual, accrualDecay, type Curve } from "../market/curve.js";
import type { Clock } from "../market/time/dates.js";
import { exp } from "../math/exponential.js";
import type { SwapPeriod } from "../schema/option.js";
import type { Exposure } from "./exposure.js";
import { FixedSum } from "./fixed-sum.js";

/** One period's part in the swap's rate. */
interface PeriodShare {
  /** One that a scenario has passed is due now. */
  payment: number;
  share: number;
  /** How far its strike is above the first period's. */
  offset: number;
  fixed: FixedSum;
  /** Only a scenario's date can make it false. */
  isOpen: boolean;
}

/** One or more observations of a period that read one forward. */
interface SwapObservation {
  exposure: Exposure;
  period: number;
  time: number;
  weight: number;
}

export class Swap {
  private constructor(
    readonly periods: PeriodShare[],
    readonly observations: SwapObservation[],
    private readonly decimals: number | undefined,
  ) {}

  /** With no observations yet. */
  static of(periods: SwapPeriod[], clock: Clock, decimals: number | undefined): Swap {
    const shares = periods.map(({ payment, share, offset }) => ({
      payment: Math.max(
        clock.time(payment, () => "/option/payment"),
        0,
      ),
      share,
      offset,
      fixed: new FixedSum(),
      isOpen: false,
    }));
    return new Swap(shares, [], decimals);
  }

  /** The same, once all is observed, with another exposure in the place of each. */
  on(otherOf: (exposure: Exposure) => Exposure): Swap {
    const observations = this.observations.map((one) => ({ ...one, exposure: otherOf(one.exposure) }));
    return new Swap(this.periods, observations, this.decimals);
  }

  observe(exposure: Exposure, period: number, time: number, weight: number): void {
    this.periods[period].isOpen = true;
    const last = this.observations.at(-1);
    // A contract has one forward for all dates.
    if (last?.exposure === exposure && last.period === period && exposure.underlying.month) last.weight += weight;
    else this.observations.push({ exposure, period, time, weight });
  }

  /** Today's value of 1 for each unit of the swap, and each period's share of that. */
  annuity(rate: Curve): { value: number; shares: number[] } {
    const parts = this.periods.map(({ payment, share }) => share * exp(-accrual(rate, payment)));
    const value = parts.reduce((total, part) => total + part, 0);
    return { value, shares: parts.map((part) => part / value) };
  }

  /** What is known of a period's average, less its offset. */
  knownOf(period: number): number {
    const { fixed, isOpen, offset } = this.periods[period];
    return fixed.total(isOpen ? undefined : this.decimals) - offset;
  }

  /** The part of the swap's rate that is known. */
  known(rate: Curve): number {
    return this.annuity(rate).shares.reduce((total, share, p) => total + share * this.knownOf(p), 0);
  }

  /** The derivatives of Σ amountₚ, where each is in proportion to its period's discount factor. */
  discounting(rate: Curve, amounts: number[]): { rho: number; theta: number } {
    let [rho, theta] = [0, 0];
    for (const [p, { payment }] of this.periods.entries()) {
      rho -= payment * amounts[p];
      theta += accrualDecay(rate, payment) * amounts[p];
    }
    return { rho, theta };
  }
}
