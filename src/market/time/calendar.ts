import { countUpTo } from "../../math/vector.js";
import { parseDay, weekdayOf, yearOf } from "./dates.js";
import { HOLIDAYS, type Holiday, holidaysIn } from "./holidays.js";

/** The holidays from one day to another, both included: each once, in ascending order. */
type Holidays = (from: number, to: number) => number[];

function ascending(days: number[]): number[] {
  return [...new Set(days)].sort((a, b) => a - b);
}

export function listedHolidays(dates: string[]): Holidays {
  const days = ascending(dates.map(parseDay));
  return (from, to) => days.slice(countUpTo(days, from - 1), countUpTo(days, to));
}

function ruledHolidays(rows: Holiday[]): Holidays {
  const years = new Map<number, number[]>();
  return (from, to) => {
    const found: number[] = [];
    for (let year = yearOf(from), last = yearOf(to); year <= last; year++) {
      if (!years.has(year)) years.set(year, ascending(holidaysIn(year, rows)));
      for (const day of years.get(year) as number[]) if (day >= from && day <= to) found.push(day);
    }
    return found;
  };
}

/** Which days are business days. */
export class Calendar {
  /** `weekend` has a bit for each closed day of the week, from Monday up. At least one day must be open. */
  constructor(
    readonly weekend: number,
    readonly holidays: Holidays[],
  ) {}

  /** The days that are open on both. */
  and(other: Calendar): Calendar {
    return new Calendar(this.weekend | other.weekend, [...this.holidays, ...other.holidays]);
  }

  private isWeekend(day: number): boolean {
    return ((this.weekend >> weekdayOf(day)) & 1) === 1;
  }

  isOpen(day: number): boolean {
    return !this.isWeekend(day) && this.holidays.every((between) => between(day, day).length === 0);
  }

  /** The business day that is `count` of them after `day`, or before it for a negative count. */
  advance(day: number, count: number): number {
    let result = day;
    for (let left = Math.abs(count); left > 0; left--) {
      do result += Math.sign(count);
      while (!this.isOpen(result));
    }
    return result;
  }

  /** The holidays of a period that would otherwise be business days. */
  private closures(from: number, to: number): number[] {
    const { holidays } = this;
    const days = holidays.length === 1 ? holidays[0](from, to) : ascending(holidays.flatMap((list) => list(from, to)));
    return days.filter((day) => !this.isWeekend(day));
  }

  /** How many business days a period has, without listing them. */
  count(from: number, to: number): number {
    let open = 0;
    for (let day = from; day < from + 7 && day <= to; day++)
      if (!this.isWeekend(day)) open += Math.floor((to - day) / 7) + 1;
    return open - this.closures(from, to).length;
  }

  list(from: number, to: number): number[] {
    const closures = this.closures(from, to);
    const days: number[] = [];
    for (let day = from, next = 0; day <= to; day++) {
      if (next < closures.length && day === closures[next]) next++;
      else if (!this.isWeekend(day)) days.push(day);
    }
    return days;
  }
}

const SATURDAY_AND_SUNDAY = 0b1100000;

export const WEEKDAYS: Calendar = new Calendar(SATURDAY_AND_SUNDAY, []);

export const BUILT_IN = {
  ...Object.fromEntries(
    Object.entries(HOLIDAYS).map(([name, rows]) => [name, new Calendar(SATURDAY_AND_SUNDAY, [ruledHolidays(rows)])]),
  ),
  EVERYDAY: new Calendar(0, []),
} as Record<keyof typeof HOLIDAYS | "EVERYDAY", Calendar>;
