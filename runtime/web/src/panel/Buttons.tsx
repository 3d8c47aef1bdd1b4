// The tiles that are pressed.
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { Refusal } from "../api/request";
import type { Reading } from "../api/types";
import { dialog } from "../ui/Modal";
import { dismiss, notify, notifyFailure } from "../ui/notice";
import { canOperate, live, reading, running } from "./link";
import { flagsOf, valueOf } from "./look";
import { keepPressed, whyItEnded } from "./press";
import { Flags } from "./Readouts";
import { routes, wasTooLate } from "./routes";
import { ask } from "./Sheet";
import type { Tile } from "./types";

export function Button({ tile: { label, tag, value, confirm } }: { tile: Tile<"button"> }) {
  const [state, setState] = useState<"" | "Sending" | "Sent" | "Not done" | "No answer">("");

  async function run() {
    dismiss();
    setState("Sending");
    try {
      await routes.write(tag, value);
    } catch (error) {
      setState(wasTooLate(error) ? "Not done" : error instanceof Refusal ? "" : "No answer");
      throw error;
    }
    setState("Sent");
    setTimeout(() => setState((later) => (later === "Sent" ? "" : later)), 1500);
  }

  const press = () => (confirm ? ask({ title: confirm, action: "Yes", run }) : run().catch(notifyFailure));
  return (
    <button class="push" aria-label={label} disabled={!canOperate.value || state === "Sending"} onClick={press} onKeyDown={ignoreRepeat}>
      <b>{label}</b>
      {state && <small role="status">{state === "Sending" && !live.value ? "No answer" : state}</small>}
    </button>
  );
}

const ignoreRepeat = (event: KeyboardEvent) => event.repeat && event.key === "Enter" && event.preventDefault();

/** When a press has run out, the last reading of its tag is out of date, also if no newer one can come. */
function useLapse(tag: string) {
  const [outdated, setOutdated] = useState<Reading>();
  const timer = useRef<ReturnType<typeof setTimeout> | undefined>(undefined);
  function renewed(lease: number) {
    clearTimeout(timer.current);
    setOutdated(undefined);
    timer.current = setTimeout(() => setOutdated(reading(tag).peek()), lease);
  }
  return { outdated, renewed };
}

export function Hold({ tile: { label, tag } }: { tile: Tile<"hold"> }) {
  const press = useRef<AbortController | undefined>(undefined);
  const [down, setDown] = useState(false);
  const enabled = canOperate.value && running.value;
  const now = reading(tag.name).value;
  const { outdated, renewed } = useLapse(tag.name);
  const active = live.value && now !== outdated && valueOf(now) === true;

  useLayoutEffect(() => () => press.current?.abort(), [enabled, tag.name]);

  /** Begins a press, and returns the signal of its end. */
  function begin(isDown: () => boolean) {
    const control = (press.current = new AbortController());
    const [end, options] = [() => control.abort(), { signal: control.signal }];
    control.signal.addEventListener("abort", () => ((press.current = undefined), setDown(false)));
    for (const kind of ["blur", "pagehide"]) addEventListener(kind, end, options);
    document.addEventListener("visibilitychange", end, options);
    dismiss();
    setDown(true);
    keepPressed(tag.name, () => isDown() && !document.hidden && !dialog.peek(), control.signal, renewed)
      .catch((error: unknown) => notify(`${label} has stopped: ${whyItEnded(error)}`, true))
      .finally(end);
    return { end, options };
  }

  function onPointerDown(first: PointerEvent) {
    const button = first.currentTarget as HTMLElement;
    if (!enabled || press.current || first.button !== 0) return;
    button.setPointerCapture(first.pointerId);
    const { end, options } = begin(() => button.hasPointerCapture(first.pointerId));
    const onChange = (event: PointerEvent) => event.pointerId === first.pointerId && !(event.type === "pointermove" && presses(event, button)) && end();
    for (const kind of ["pointermove", "pointerup", "pointercancel"] as const) addEventListener(kind, onChange, options);
  }

  function onKeyDown(first: KeyboardEvent) {
    const button = first.currentTarget as HTMLElement;
    if (first.key !== " " && first.key !== "Enter") return;
    first.preventDefault();
    if (!enabled || press.current || first.repeat) return;
    const { end, options } = begin(() => document.activeElement === button);
    addEventListener("keyup", end, options); // of any key, since some systems send none for a key that goes up beside another
  }

  return (
    <button
      class={active ? "push hold active" : "push hold"}
      aria-label={label}
      aria-pressed={down}
      disabled={!enabled}
      onPointerDown={onPointerDown}
      onKeyDown={onKeyDown}
      onContextMenu={(event) => event.preventDefault()}
    >
      <b>{label}</b>
      <small>{active ? "● Active" : live.value && !running.value ? "Not while stopped" : "Press and hold"}</small>
      {live.value && <Flags flags={flagsOf(now, true)} />}
    </button>
  );
}

/** A finger that slides off the button has let go of it. */
function presses({ buttons, clientX: x, clientY: y }: PointerEvent, button: HTMLElement) {
  const { left, right, top, bottom } = button.getBoundingClientRect();
  return (buttons & 1) === 1 && x >= left && x <= right && y >= top && y <= bottom;
}
