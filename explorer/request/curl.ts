const quoted = (word: string): string => `'${word.replaceAll("'", "'\\''")}'`;

/**
 * A POSIX shell command that sends `json`, which must be valid. The body is a quoted here-document: the shell expands
 * nothing in it, it may be of any size, and no line of valid JSON is the bare word that ends it. It is written in
 * printable ASCII, which a terminal passes on whatever its locale.
 */
export function curlCommand(url: string, headers: Record<string, string>, json: string): string {
  const body = json
    .trim()
    .replace(/[\t\r]/g, " ")
    .replace(/[^\n -~]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`);
  const options = Object.entries(headers).map(([name, value]) => `-H ${quoted(`${name}: ${value}`)}`);
  return `curl -sS ${quoted(url)} ${options.join(" ")} --data-binary @- <<'JSON'\n${body}\nJSON\n`;
}
