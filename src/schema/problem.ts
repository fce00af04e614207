// Refusals. The page bundles this file, so it loads no schema.

const KINDS = {
  "invalid-request": [400, "The request is not valid"],
  unauthorized: [401, "A valid bearer key is required"],
  "not-found": [404, "There is no such route"],
  "request-timeout": [408, "The request did not arrive in time"],
  "limit-exceeded": [413, "The request is over a limit"],
  "unsupported-media-type": [415, "The body's type is not supported"],
  "unknown-asset": [422, "An asset is not in the market"],
  "missing-fixing": [422, "A past observation has no fixing"],
  "missing-contract": [422, "An observation's futures contract is not listed"],
  "invalid-correlation": [422, "The correlation is missing or not valid"],
  "invalid-curve": [422, "A curve is not valid"],
  "invalid-schedule": [422, "A schedule is not valid"],
  expired: [422, "The option has already been paid"],
  "no-solution": [422, "No value gives that price"],
  "not-computable": [422, "There is no finite result"],
  "headers-too-large": [431, "The headers are over the limit"],
  "internal-error": [500, "The service failed"],
  "bad-gateway": [502, "No replica answered"],
  overloaded: [503, "The service is full"],
  "deadline-exceeded": [503, "The deadline passed"],
  "gateway-timeout": [504, "No replica answered in time"],
} as const;

export type ProblemCode = keyof typeof KINDS;

export const PROBLEM_CODES = Object.keys(KINDS) as ProblemCode[];

export function codesWithStatus(status: number): ProblemCode[] {
  return PROBLEM_CODES.filter((code) => KINDS[code][0] === status);
}

export type Fault = { pointer: string; detail: string };

/** As in RFC 9457. `problemSchema` describes each field. */
export type Problem = {
  type: string;
  title: string;
  status: number;
  code: ProblemCode;
  detail: string;
  errors: Fault[];
  range?: { min: number; max: number };
  setting?: string;
};

export const MOST_FAULTS = 10;

/** A refusal. The library throws it; the service sends its `problem`. */
export class PricingError extends Error {
  override readonly name = "PricingError";
  readonly status: number;

  constructor(
    readonly code: ProblemCode,
    readonly errors: Fault[],
    readonly range?: Problem["range"],
    readonly setting?: string,
  ) {
    super(errors[0].pointer ? `${errors[0].pointer}: ${errors[0].detail}` : errors[0].detail);
    this.status = KINDS[code][0];
  }

  get problem(): Problem {
    const { code, status, message, errors, range, setting } = this;
    const type = `urn:asian-basket-pricer:${code}`;
    const more = { ...(range && { range }), ...(setting && { setting }) };
    return { type, title: KINDS[code][1], status, code, detail: message, errors, ...more };
  }
}

/** A refusal that has travelled as data, from another thread or from a service. */
export function refusalFrom({ code, errors, range, setting }: Problem): PricingError {
  return new PricingError(code, errors, range, setting);
}

export function refusal(code: ProblemCode, pointer: string, detail: string): PricingError {
  return new PricingError(code, [{ pointer, detail }]);
}

export function overLimit(pointer: string, what: string, limit: number, mend: string, setting?: string): PricingError {
  const detail = `${what}, over the limit of ${limit}: ${mend}.`;
  return new PricingError("limit-exceeded", [{ pointer, detail }], undefined, setting);
}

export function childPointer(pointer: string, key: string | number): string {
  return `${pointer}/${String(key).slice(0, 200).replaceAll("~", "~0").replaceAll("/", "~1")}`;
}

/** A caller's value, short enough for a message. */
export function show(value: unknown): string {
  if (typeof value === "string") return JSON.stringify(value.length > 100 ? `${value.slice(0, 100)}…` : value);
  if (Array.isArray(value)) return `a list of ${value.length}`;
  if (typeof value === "function") return "a function";
  return typeof value === "object" && value !== null ? "an object" : String(value);
}

export function listed(names: string[]): string {
  return names.slice(0, 8).map(show).join(", ") + (names.length > 8 ? ", …" : "");
}

/** The result of some work, or its refusal as a value: for what may fail alone. */
export function orRefusal<T>(work: () => T): T | PricingError {
  try {
    return work();
  } catch (error) {
    if (error instanceof PricingError) return error;
    throw error;
  }
}

/** The result of some work that may be done without. */
export function unlessRefused<T>(work: () => T): T | undefined {
  const result = orRefusal(work);
  return result instanceof PricingError ? undefined : result;
}

/** The gate that every figure passes on its way out. It also turns −0 into 0, as JSON does. */
export function finite(value: number, name: string): number {
  if (Number.isFinite(value)) return value + 0;
  throw refusal(
    "not-computable",
    "",
    `${name} is beyond the range of a double: scale the prices, weights or quantity nearer to 1.`,
  );
}
