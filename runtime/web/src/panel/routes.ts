import { SILENCE } from "../api/pulse";
import { change, isRefusal, query, send } from "../api/request";
import { tagQuery } from "../api/routes";
import type { LogEvent, Scalar } from "../api/types";
import { deadline } from "./clock";
import type { Archived, Pair, Panel, Point, Press, Rows, Session } from "./types";

const escape = encodeURIComponent;

/** A press has long ended in the controller when so many milliseconds have passed without an answer. */
const HOLD_PATIENCE = 1500;

const hold = (method: string, ...path: string[]) =>
  send(`/holds/${path.map(escape).join("/")}`, { method, keepalive: method === "DELETE", signal: AbortSignal.timeout(HOLD_PATIENCE) });

/** A tap that the network has held up must not move the machine when nobody expects it any more. */
const changeNow = (method: string, path: string, body?: object) => change(method, path, body, deadline());

export const wasTooLate = (error: unknown): boolean => isRefusal(error, 412);

let lastInLine: Promise<unknown> = Promise.resolve();

/** Slow questions take turns. A browser gives a host six connections, and a hold button must always find one. */
function inTurn<T>(path: string, stopped: AbortSignal): Promise<T> {
  const ask = async () => (await send(path, { signal: AbortSignal.any([stopped, AbortSignal.timeout(20_000)]) })).json();
  return (lastInLine = lastInLine.then(ask, ask));
}

export const routes = {
  session: () => query<Session>("/session", undefined, SILENCE),

  /** Returns nothing while the panel still has that version. */
  async panel(version = ""): Promise<Panel | undefined> {
    const response = await send(`/panel?version=${escape(version)}`, { signal: AbortSignal.timeout(10_000) });
    return response.status === 204 ? undefined : response.json();
  },

  events: (after: number, stopped: AbortSignal) => inTurn<LogEvent[]>(`/events?after=${after}&limit=10000`, stopped),
  log: (name: string, limit: number, stopped: AbortSignal) => inTurn<Rows>(`/logs/${escape(name)}?limit=${limit}`, stopped),
  archive: (tags: string[], [from, to]: Pair, points: number, stopped: AbortSignal) =>
    inTurn<Archived>(`/archive?${tagQuery(tags)}&from=${from}&to=${to}&points=${points}`, stopped),

  write: ({ name, kind }: Point, value?: Scalar) =>
    kind === "command" ? changeNow("POST", `/commands/${escape(name)}`, { value }) : changeNow("PUT", `/values/${escape(name)}`, { value }),
  start: () => changeNow("POST", "/start"),
  reset: () => changeNow("POST", "/reset"),
  acknowledge: (id?: number) => changeNow("POST", "/acknowledge", { id }),

  press: async (tag: string): Promise<Press> => (await hold("POST", tag)).json(),
  renew: async (tag: string, { id }: Press) => void (await (await hold("PUT", tag, id)).text()),
  letGo: (tag: string, { id }: Press) => hold("DELETE", tag, id),
};
