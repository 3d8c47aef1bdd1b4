import type { Alarm, Severity, Status } from "../api/types";

export const PRIORITY: Record<Severity, number> = { high: 1, medium: 2, low: 3 };

export type Listed = Alarm & { active: boolean };

/** Active alarms come before cleared ones. Then the most severe is first, then what nobody has acknowledged, then the latest. */
export function ranked({ alarms, past_alarms }: Pick<Status, "alarms" | "past_alarms">): Listed[] {
  const order = (a: Alarm, b: Alarm) =>
    PRIORITY[a.severity] - PRIORITY[b.severity] || Number(a.acknowledged) - Number(b.acknowledged) || b.id - a.id;
  const list = (some: Alarm[], active: boolean) => some.toSorted(order).map((alarm) => ({ ...alarm, active }));
  return [...list(alarms, true), ...list(past_alarms, false)];
}

/** The banner's alarm is the first one that is news, so that an old and known one cannot hide it. */
export const foremost = (all: Listed[]) => all.find((alarm) => alarm.active && !alarm.acknowledged) ?? all[0];
