// What the browser keeps. Its storage may be switched off, or full, and the page then goes on without it.

/** The tab's storage ends with the tab. The browser's stays. */
type Keeper = "tab" | "browser";

const storageOf = (keeper: Keeper): Storage => (keeper === "tab" ? sessionStorage : localStorage);

export function recall<T>(keeper: Keeper, key: string): T | undefined {
  try {
    return JSON.parse(storageOf(keeper).getItem(key) ?? "null") ?? undefined;
  } catch {
    return undefined;
  }
}

/** Whether it was kept. If not, neither is the value before it, which would come back in its place. */
export function keep(keeper: Keeper, key: string, value: unknown): boolean {
  try {
    storageOf(keeper).removeItem(key);
    storageOf(keeper).setItem(key, JSON.stringify(value));
    return true;
  } catch {
    return false;
  }
}
