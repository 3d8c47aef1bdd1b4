// Stop can always be tapped: with a dialog open, and with the connection in doubt.
import { createRef } from "preact";
import { useLayoutEffect, useState } from "preact/hooks";
import { api } from "../api/routes";
import { closeDialog } from "../ui/Modal";
import { notifyFailure } from "../ui/notice";
import { live, running } from "./link";

const inHeader = createRef<HTMLButtonElement>();

const isStopped = () => live.value && !running.value;

function stop() {
  api.stop().catch(notifyFailure);
  closeDialog(); // it would cover the news of a failure
}

export const Stop = () => <button ref={inHeader} class="stop" disabled={isStopped()} onClick={stop}>Stop</button>;

/** A modal dialog locks all that is outside it, so it has a Stop of its own, which lies exactly over the header's. */
export function StopOverDialog() {
  const [place, setPlace] = useState<DOMRect>();
  useLayoutEffect(() => {
    const measure = () => setPlace(inHeader.current?.getBoundingClientRect());
    measure();
    addEventListener("resize", measure);
    return () => removeEventListener("resize", measure);
  }, []);
  if (!place) return null;
  const { left, top, width, height } = place;
  return <button type="button" class="stop" style={{ left: `${left}px`, top: `${top}px`, width: `${width}px`, height: `${height}px` }} disabled={isStopped()} onClick={stop}>Stop</button>;
}
