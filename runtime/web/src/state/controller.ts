import { batch, computed, effect, signal } from "@preact/signals";
import { Pulse, SILENCE } from "../api/pulse";
import { repeat } from "../api/repeat";
import { api } from "../api/routes";
import { token } from "../api/token";
import type { Block, Role, Status, Tag } from "../api/types";

const pulse = new Pulse();
const role = signal<Role>();

/** The last status heard. It is current only while online. */
export const status = signal<Status>();
export const online = pulse.alive;
export const version = computed(() => status.value?.version);
export const isEngineer = computed(() => role.value === "engineer");
export const canChange = computed(() => online.value && isEngineer.value);

/** The tags and variables of the version that runs, by name. */
export const tags = signal(new Map<string, Tag>());
/** By program, the tag behind each name that only that program has. */
export const instances = signal<Record<string, Record<string, string>>>({});
/** The columns of each log. */
export const logs = signal<Record<string, string[]>>({});
export const blocks = signal<Block[]>([]);

/** Counts the controller's restarts, which may change the tags under the same version number. */
const restarts = signal(0);

export function followController() {
  effect(() => {
    pulse.stop();
    role.value = undefined;
    if (token.value) return repeat(400, readStatus, () => pulse.stop());
  });
  effect(() => {
    void [version.value, restarts.value];
    if (!online.value) return;
    const stop = repeat(1000, (stopped) => readCatalog(stopped).then(stop));
    return stop;
  });
}

async function readStatus(stopped: AbortSignal) {
  const now = await api.status(SILENCE);
  stopped.throwIfAborted();
  batch(() => {
    if (now.cycles < (status.value?.cycles ?? 0)) restarts.value++;
    status.value = now;
    pulse.beat();
  });
}

async function readCatalog(stopped: AbortSignal) {
  const [session, declared, language] = await Promise.all([api.session(), api.tags(), api.language()]);
  stopped.throwIfAborted();
  const variables = language.variables.map((name): Tag => ({ name, kind: "variable", type: "" }));
  batch(() => {
    role.value = session.role;
    tags.value = new Map([...declared, ...variables].map((tag) => [tag.name, tag]));
    blocks.value = language.blocks;
    instances.value = language.instances ?? {};
    logs.value = language.logs ?? {};
  });
}
