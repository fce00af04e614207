// Every element is built here, from text nodes. No string is ever read as markup.

export type Child = Node | string | false | undefined;

export function present(children: Child[]): (Node | string)[] {
  return children.filter((child) => child !== false && child !== undefined);
}

export function element<Tag extends keyof HTMLElementTagNameMap>(
  tag: Tag,
  className: string,
  ...children: Child[]
): HTMLElementTagNameMap[Tag] {
  const made = document.createElement(tag);
  if (className) made.className = className;
  made.append(...present(children));
  return made;
}

export function byId<Kind extends HTMLElement = HTMLElement>(id: string): Kind {
  return document.getElementById(id) as Kind;
}

export function caption(...sentences: (string | false | undefined)[]): HTMLElement {
  return element("p", "caption", present(sentences).join(" "));
}

/** Hands a file to the browser's downloads. */
export function save(file: Blob, name: string): void {
  const href = URL.createObjectURL(file);
  Object.assign(element("a", ""), { href, download: name }).click();
  // The browser reads it after the click has returned.
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
}

/** A table that keeps its columns, and scrolls sideways. */
export function wide(table: HTMLElement): HTMLElement {
  return Object.assign(element("div", "wide", table), { tabIndex: 0 });
}

/** The first cell of each row names it. A head is a title, and perhaps a unit. */
export function table(heads: string[][], rows: Child[][]): HTMLElement {
  const head = heads.map(([title, unit]) => element("th", "", title, unit && element("small", "", unit)));
  const body = rows.map((row) => element("tr", "", ...row.map((cell, k) => element(k ? "td" : "th", "", cell))));
  return element("table", "", element("thead", "", element("tr", "", ...head)), element("tbody", "", ...body));
}
