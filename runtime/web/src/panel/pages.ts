import { computed, signal } from "@preact/signals";
import type { Panel } from "./types";

export const panel = signal<Panel>();

const wanted = signal(0);

export const pageIndex = computed(() => (wanted.value < (panel.value?.pages.length ?? 0) ? wanted.value : 0));
export const page = computed(() => panel.value?.pages[pageIndex.value]);

export function turnTo(index: number) {
  wanted.value = index;
  history.replaceState(null, "", `#${index + 1}`);
}

/** The address has the page's number, so that a screen can start on a page of its own. */
export function followAddress() {
  const read = () => /^#[1-9]\d*$/.test(location.hash) && (wanted.value = Number(location.hash.slice(1)) - 1);
  read();
  addEventListener("hashchange", read);
}
