// Which Greeks a request asks for.
import type { PriceSettings } from "../schema/requests.js";
import type { GreekName } from "../schema/responses.js";

export type Asked = PriceSettings["greeks"];

export function wantsAnyGreek(asked: Asked): boolean {
  return asked === true || (Array.isArray(asked) && asked.length > 0);
}

export function wantsGreek(asked: Asked, name: GreekName): boolean {
  return asked === true || (Array.isArray(asked) && asked.includes(name));
}
