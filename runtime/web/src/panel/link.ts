// All that the panel hears from the controller, and whether it is current.
import { batch, computed, effect, signal, type Signal } from "@preact/signals";
import { Pulse, SILENCE } from "../api/pulse";
import { repeat } from "../api/repeat";
import { Refusal } from "../api/request";
import { api, tagQuery } from "../api/routes";
import { follow } from "../api/stream";
import { token } from "../api/token";
import type { Reading, Readings, Status } from "../api/types";
import { closeDialog } from "../ui/Modal";
import { CLOCK_TAGS, setClock } from "./clock";
import { watchedOn } from "./names";
import { page, panel } from "./pages";
import { routes } from "./routes";
import type { Session } from "./types";

const statusPulse = new Pulse();
const valuePulse = new Pulse();
const visible = signal(!document.hidden);

export const status = signal<Status>();
export const session = signal<Session>();

/** Why the controller sends no values although it answers, if it has said so. */
export const refusal = signal("");

/** Both the alarms and the values are current. The values also stop when the scan does. */
export const live = computed(() => statusPulse.alive.value && valuePulse.alive.value);
export const mayOperate = computed(() => session.value !== undefined && session.value.role !== "viewer");
export const canOperate = computed(() => live.value && mayOperate.value);
export const running = computed(() => status.value?.mode === "run");

const readings = new Map<string, Signal<Reading | undefined>>();

/** A signal for each tag, so that a change redraws only what shows it. */
export function reading(name: string) {
  const known = readings.get(name) ?? signal<Reading>();
  readings.set(name, known);
  return known;
}

const watched = computed(() => page.value && tagQuery([...new Set([...CLOCK_TAGS, ...watchedOn(page.value, panel.value?.default)])]));

export function connect() {
  document.addEventListener("visibilitychange", () => (visible.value = !document.hidden));
  effect(() => {
    statusPulse.stop();
    session.value = undefined;
    if (!token.value) return closeDialog();
    const loops = [repeat(400, readStatus, () => statusPulse.stop()), repeat(1000, readPanel)];
    return () => loops.forEach((stop) => stop());
  });
  effect(() => {
    void watched.value;
    for (const known of readings.values()) known.value = undefined; // or a page would open with the values of its last visit
  });
  effect(() => (token.value && visible.value && watched.value ? followValues(watched.value) : valuePulse.stop()));
}

async function readStatus(stopped: AbortSignal) {
  const heard = await api.status(SILENCE);
  stopped.throwIfAborted();
  batch(() => {
    status.value = heard;
    statusPulse.beat();
  });
}

async function readPanel(stopped: AbortSignal) {
  const who = await routes.session();
  const changed = await routes.panel(panel.peek()?.version);
  stopped.throwIfAborted();
  batch(() => {
    if (who.role !== session.value?.role || who.name !== session.value?.name) session.value = who;
    if (!changed) return;
    panel.value = changed;
    closeDialog(); // it may be for a tile that has gone
  });
}

function followValues(query: string) {
  return follow<{ time: string; values: Readings }>(`/watch?${query}`, {
    line: ({ time, values }) =>
      batch(() => {
        for (const [name, value] of Object.entries(values)) reading(name).value = value;
        setClock(time, CLOCK_TAGS.map((name) => reading(name).peek()?.value));
        refusal.value = "";
        valuePulse.beat();
      }),
    lost(error) {
      refusal.value = error instanceof Refusal ? error.message : "";
      valuePulse.stop();
    },
  });
}
