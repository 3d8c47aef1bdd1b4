import { isEngineer, online } from "../state/controller";
import { Modal, type ModalProps } from "./Modal";

export { closeDialog, dialog, openDialog } from "./Modal";

/** A dialog whose action only an engineer may take. */
export function Dialog({ ready = true, ...props }: ModalProps) {
  return <Modal {...props} ready={ready && isEngineer.value} online={online.value} />;
}
