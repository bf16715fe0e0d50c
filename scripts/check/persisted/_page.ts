/// <reference lib="dom" />
// The script of each tab: `persisted` with no options, and a button and outputs that are bound to it.
import { defineStruct } from "@defaulted/defaulted";
import { persisted } from "@defaulted/defaulted/persisted";

const Counts = defineStruct({ left: 0, right: 0 });
const counts = persisted(Counts, "counts");

const [shown, issues] = document.querySelectorAll("output");
function render(): void {
  shown.value = `${counts.value.left} and ${counts.value.right}`;
  issues.value = counts.issues.map(({ kind, message }) => `${kind}: ${message}`).join("; ");
}
counts.subscribe(render);
render();

const tab = {
  counts,
  /** An instance with no subscriber, which learns of other tabs only as it writes. */
  unwatched: persisted(Counts, "counts"),
  increment: (key: "left" | "right", of = counts): void => of.update((value) => value[key]++),
};
document.querySelector("button")!.onclick = () => tab.increment("left");

export type Tab = typeof tab;
Object.assign(globalThis, { tab });
