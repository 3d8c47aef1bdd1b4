import type { ComponentChildren } from "preact";
import { useElapsed } from "../ui/hooks";
import { dialog, Modal, openDialog, type ModalProps } from "../ui/Modal";
import { notifyFailure } from "../ui/notice";
import { live, mayOperate } from "./link";
import { StopOverDialog } from "./Stop";

/** A dialog whose action an operator may take. */
export function Sheet({ ready = true, run, buttons, ...props }: ModalProps) {
  async function runAndTell() {
    const self = dialog.peek();
    await run?.().catch((error: unknown) => {
      if (dialog.peek() !== self) notifyFailure(error); // the dialog is no longer there to say so
      throw error;
    });
  }
  return <Modal {...props} run={runAndTell} buttons={[buttons, <StopOverDialog />]} ready={ready && mayOperate.value} online={live.value} />;
}

interface Question {
  title: string;
  action: string;
  run: () => Promise<unknown>;
  children?: ComponentChildren;
}

/** The second half of a double tap comes sooner than this many milliseconds. */
export const BOUNCE = 400;

function Confirm(question: Question) {
  return <Sheet {...question} ready={useElapsed(BOUNCE)} />;
}

export const ask = (question: Question) => openDialog(<Confirm {...question} />);
