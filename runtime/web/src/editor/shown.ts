// Which file the editor shows, and for which of the programs that run it.
import { computed, signal } from "@preact/signals";
import { status } from "../state/controller";

export const chosenFile = signal<string>();
export const chosenProgram = signal<string>();

export const programs = computed(() => Object.entries(status.value?.programs ?? {}).sort(([, a], [, b]) => a.order - b.order));
export const shownFile = computed(() => chosenFile.value ?? programs.value[0]?.[1].file ?? "takt.yaml");

/** The programs that run the shown file. */
export const runners = computed(() => programs.value.filter(([, { file }]) => file === shownFile.value).map(([name]) => name));
export const shownProgram = computed(() => runners.value.find((name) => name === chosenProgram.value) ?? runners.value[0]);
