// Keeps the request across a reload, in the address's fragment, which a browser sends to no server.
//   #NAME       an example          #own       the user's own request, from the tab's storage
//   #NAME=TEXT  one that was moved  #own=TEXT  the same, as a link
//   #files      the request that the tab's files make
import { pack, unpack } from "./request/link.js";
import { keep, recall } from "./storage.js";

export const OWN = "own";
export const FILES = "files";

/** Browsers limit how often the address may change, so a link waits until the request has stood still this long. */
const QUIET_MS = 400;

/** What the address names. With no text, it is an example as shipped. */
export interface Place {
  name: string;
  text?: string;
  isDamaged?: boolean;
}

/** `step` adds an entry to the browser's history, so that Back undoes it. `arrive` is for what `read` gave. */
export type How = "edit" | "step" | "arrive";

export class Address {
  /** The user's own request, which a look at an example does not lose. */
  ownText = recall<string>("tab", OWN) ?? "";
  private place: Place = { name: "" };
  private timer: number | undefined;

  async read(): Promise<Place> {
    clearTimeout(this.timer);
    const [name, packed] = location.hash.slice(1).split("=");
    if (packed === undefined) return history.state ?? { name, text: name === OWN ? this.ownText : undefined };
    const text = await unpack(packed);
    return text === undefined ? { name: OWN, text: "", isDamaged: true } : { name, text };
  }

  write(place: Place, how: How): void {
    const { name, text } = place;
    if (how === "step") {
      // The entry that is left may not have its link yet.
      history.replaceState(this.place, "");
      history.pushState(null, "", `#${name}`);
    } else if (how === "edit" && (history.state || location.hash !== `#${name}`))
      history.replaceState(null, "", `#${name}`);
    this.place = place;
    if (name === OWN && text !== undefined) {
      this.ownText = text;
      keep("tab", OWN, text);
    }
    clearTimeout(this.timer);
    this.timer = window.setTimeout(() => this.link(), QUIET_MS);
  }

  /** The address of a place, which completes the page's own. Undefined if the request is too long for a link. */
  async link(place = this.place): Promise<string | undefined> {
    if (!place.text) return new URL(`#${place.name}`, location.href).href;
    const packed = await pack(place.text);
    if (packed === undefined) return undefined;
    const { href } = new URL(`#${place.name}=${packed}`, location.href);
    if (place === this.place) history.replaceState(null, "", href);
    return href;
  }
}
