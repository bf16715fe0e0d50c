import { byId } from "./dom.ts";

/** Makes the tabs in `list` work by mouse and arrow keys. The address names the one that is open. */
export function startTabs(list: HTMLElement): void {
  const tabs = Array.from(list.querySelectorAll("button"));
  const panelOf = (tab: Element): string => tab.getAttribute("aria-controls")!;

  function open(chosen: Element): void {
    for (const tab of tabs) {
      tab.ariaSelected = String(tab === chosen);
      tab.tabIndex = tab === chosen ? 0 : -1;
      byId(panelOf(tab)).hidden = tab !== chosen;
    }
  }

  tabs.forEach((tab, index) => {
    tab.addEventListener("click", () => {
      open(tab);
      history.replaceState(null, "", `?${panelOf(tab)}`);
    });
    tab.addEventListener("keydown", ({ key }) => {
      const step = { ArrowLeft: -1, ArrowRight: 1 }[key];
      if (!step) return;
      const next = tabs.at((index + step) % tabs.length)!;
      next.focus();
      next.click();
    });
  });
  open(tabs.find((tab) => location.search === `?${panelOf(tab)}`) ?? tabs[0]);
}
