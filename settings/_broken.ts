/** The name under which a text that does not parse is saved: `app.broken`, then `app.broken.2`. */
export function brokenName(name: string, count: number): string {
  return `${name}.broken${count > 1 ? "." + count : ""}`;
}
