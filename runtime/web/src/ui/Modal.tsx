import { signal } from "@preact/signals";
import type { ComponentChildren, VNode } from "preact";
import { useLayoutEffect, useRef, useState } from "preact/hooks";
import { messageOf } from "../api/request";

/** The one dialog that is open. */
export const dialog = signal<VNode>();

export const openDialog = (next: VNode) => void (dialog.value = next);
export const closeDialog = () => void (dialog.value = undefined);

export interface ModalProps {
  title: string;
  children?: ComponentChildren;
  /** The label of the button that changes something, and what it does. */
  action?: string;
  run?: () => Promise<unknown>;
  ready?: boolean;
  danger?: boolean;
  wide?: boolean;
  buttons?: ComponentChildren;
}

/** The focus starts in a field or on Cancel, never on the action, so that a stray Enter changes nothing. */
export function Modal({ title, children, action, run, ready = true, danger, wide, buttons, online }: ModalProps & { online: boolean }) {
  const element = useRef<HTMLDialogElement>(null);
  const [busy, setBusy] = useState(false);
  const [failure, setFailure] = useState("");
  const allowed = ready && !busy && online;

  useLayoutEffect(() => {
    const modal = element.current;
    modal?.showModal();
    modal?.querySelector<HTMLElement>(".field, .cancel")?.focus();
    return () => modal?.close(); // gives the focus back
  }, []);

  async function submit(event: Event) {
    event.preventDefault();
    if (!allowed) return;
    const self = dialog.value;
    setBusy(true);
    try {
      await run?.();
      if (dialog.value === self) closeDialog();
    } catch (error) {
      setFailure(messageOf(error));
    }
    setBusy(false);
  }

  // A request that is on its way cannot be taken back, so the dialog stays to show how it ends, unless no answer can come.
  const waiting = busy && online;
  function cancel(event: Event) {
    event.preventDefault();
    if (!waiting || !event.cancelable) closeDialog();
  }

  return (
    <dialog ref={element} class={wide ? "wide" : ""} aria-label={title} onCancel={cancel} onKeyDown={ignoreHeldEnter}>
      <form onSubmit={submit}>
        <h2>{title}</h2>
        <div class="body">{children}</div>
        {failure && <p class="failure" role="alert">{failure}</p>}
        <footer>
          {!online && <span class="bad">No connection</span>}
          <button type="button" class="cancel" disabled={waiting} onClick={cancel}>{action ? "Cancel" : "Close"}</button>
          {buttons}
          {action && <button class={danger ? "danger" : "primary"} disabled={!allowed}>{action}</button>}
        </footer>
      </form>
    </dialog>
  );
}

function ignoreHeldEnter(event: KeyboardEvent) {
  if (event.repeat && event.key === "Enter") event.preventDefault();
}
