import { type CalendarQuotes, calendarSchema, DAY_NAMES } from "../../schema/calendar.js";
import { childPointer, listed, overLimit, type PricingError, refusal, show } from "../../schema/problem.js";
import { reader } from "../../schema/reader.js";
import { BUILT_IN, Calendar, listedHolidays, WEEKDAYS } from "./calendar.js";

const readCalendar = reader(calendarSchema);

/** A century of fifty holidays a year. */
const MOST_HOLIDAYS = 5000;
const MOST_CALENDARS = 200;
const MOST_JOINED = 8;
const EVERY_DAY_CLOSED = 0b1111111;

const NONE = {};

function builtIn(name: string): Calendar | undefined {
  const key = name.trim().toUpperCase();
  return Object.hasOwn(BUILT_IN, key) ? BUILT_IN[key as keyof typeof BUILT_IN] : undefined;
}

function unknown(name: string, pointer: string, own: string[], mend: string): PricingError {
  const known = Object.keys(BUILT_IN).join(", ") + (own.length > 0 ? `, ${listed(own)}` : "");
  return refusal("invalid-schedule", pointer, `${show(name)} is not a known calendar: use one of ${known}${mend}.`);
}

function build({ holidays = [], weekend, base: baseName }: CalendarQuotes, pointer: string): Calendar {
  const base = baseName === undefined ? WEEKDAYS : builtIn(baseName);
  if (!base) throw unknown(baseName as string, `${pointer}/base`, [], "");
  if (holidays.length > MOST_HOLIDAYS)
    throw overLimit(`${pointer}/holidays`, `There are ${holidays.length} holidays`, MOST_HOLIDAYS, "send fewer years");
  const closed = weekend?.reduce((bits, day) => bits | (1 << DAY_NAMES.indexOf(day)), 0) ?? base.weekend;
  if (closed === EVERY_DAY_CLOSED)
    throw refusal("invalid-request", `${pointer}/weekend`, "The weekend is the whole week: list the closed days only.");
  return new Calendar(closed, [...base.holidays, listedHolidays(holidays)]);
}

/** A market's calendars by name: its own, then the built-in ones. Each is checked and built when first used. */
export class CalendarNames {
  private built: Map<string, Calendar> | undefined;

  constructor(private readonly own: Record<string, unknown> = NONE) {
    const count = own === NONE ? 0 : Object.keys(own).length;
    if (count > MOST_CALENDARS)
      throw overLimit("/market/calendars", `There are ${count} calendars`, MOST_CALENDARS, "send those in use");
  }

  /** `locate` gives the JSON Pointer to where the name stands. */
  get(name: string, locate: () => string): Calendar {
    this.built ??= new Map();
    let calendar = this.built.get(name);
    if (!calendar) {
      calendar = this.find(name, locate);
      this.built.set(name, calendar);
    }
    return calendar;
  }

  private find(name: string, locate: () => string): Calendar {
    if (Object.hasOwn(this.own, name)) {
      const pointer = childPointer("/market/calendars", name);
      return build(
        readCalendar(this.own[name], () => pointer),
        pointer,
      );
    }
    if (name.includes("+")) return this.join(name, locate);
    const own = Object.keys(this.own);
    // A built-in name is read in any case, unless that would pass over one of the market's own.
    const calendar = own.some((key) => key.toUpperCase() === name.trim().toUpperCase()) ? undefined : builtIn(name);
    if (!calendar) throw unknown(name, locate(), own, ", or define it in market.calendars");
    return calendar;
  }

  private join(name: string, locate: () => string): Calendar {
    const parts = name.split("+");
    if (parts.length > MOST_JOINED)
      throw overLimit(locate(), `${show(name)} joins ${parts.length} calendars`, MOST_JOINED, "merge some into one");
    const joined = parts.map((part) => this.get(part.trim(), locate)).reduce((all, next) => all.and(next));
    if (joined.weekend === EVERY_DAY_CLOSED)
      throw refusal("invalid-schedule", locate(), `${show(name)} is never open: check each calendar's weekend.`);
    return joined;
  }
}
