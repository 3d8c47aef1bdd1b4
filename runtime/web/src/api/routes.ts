import { change, query } from "./request";
import type * as T from "./types";

const escape = encodeURIComponent;

export const tagQuery = (names: string[]) => names.map((name) => `tag=${escape(name)}`).join("&");

/** The routes that answer once. For the others, see stream.ts. */
export const api = {
  session: () => query<{ role: T.Role }>("/session"),
  status: (patience: number) => query<T.Status>("/status", undefined, patience),
  tags: () => query<T.Tag[]>("/tags"),
  language: () => query<T.Language>("/language"),
  values: (names: string[]) => query<T.Readings>(`/values?${tagQuery(names)}`),
  events: () => query<T.LogEvent[]>("/events"),
  files: () => query<string[]>("/files"),
  file: (name: string) => query<T.SourceFile>(`/files/${name.split("/").map(escape).join("/")}`),
  check: (files: T.SourceFile[]) => query<T.Checked>("/check", { files }),
  preview: (files: T.SourceFile[]) => query<T.Preview>("/preview", { files }),
  rehearse: (files: T.SourceFile[]) => query<T.Replayed>("/rehearse", { files }, 60_000),
  why: (tag: string) => query<T.Reason>(`/why/${escape(tag)}`),
  history: () => query<T.Version[]>("/history"),
  version: (version: number) => query<T.Version>(`/history/${version}`),

  start: () => change("POST", "/start"),
  stop: () => change("POST", "/stop"),
  step: () => change<{ outputs: Record<string, T.Scalar> }>("POST", "/step"),
  reset: (cold: boolean) => change("POST", "/reset", { cold }),
  acknowledge: (id?: number) => change("POST", "/acknowledge", { id }),
  set: (tag: string, text: string) => change("PUT", `/values/${escape(tag)}`, { text }),
  call: (tag: string, text?: string) => change("POST", `/commands/${escape(tag)}`, { text }),
  force: (tag: string, text: string) => change("PUT", `/forces/${escape(tag)}`, { text }),
  release: (tag: string) => change("DELETE", `/forces/${escape(tag)}`),
  releaseAll: () => change("DELETE", "/forces"),
  apply: (files: T.SourceFile[], reset: string[]) => change<T.Reloaded>("POST", "/apply", { files, reset }),
  rollBack: (version: number, reset: string[]) => change<T.Reloaded>("POST", "/rollback", { version, reset }),
};
