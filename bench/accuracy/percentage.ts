import { figure } from "../output.js";

export function percentage<T>(all: T[], holds: (one: T) => boolean): string {
  return `${figure((100 * all.filter(holds).length) / all.length, 3)}%`;
}
