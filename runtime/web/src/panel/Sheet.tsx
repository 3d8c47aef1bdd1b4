import type { ComponentChildren } from "preact";
import { useElapsed } from "../ui/hooks";
import { Modal, openDialog, type ModalProps } from "../ui/Modal";
import { live, mayOperate } from "./link";

/** A dialog whose action an operator may take. */
export function Sheet({ ready = true, ...props }: ModalProps) {
  return <Modal {...props} ready={ready && mayOperate.value} online={live.value} />;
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
