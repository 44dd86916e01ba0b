import { useContainer } from 'headwaters/react';
import { useEffect, useId, useRef, type ReactNode } from 'react';
import { openDialog } from '../state/dialog.js';

interface ModalProps {
  title: string;
  children: (close: () => void) => ReactNode;
}

/** The browser traps the focus and gives it back. */
export function Modal({ title, children }: ModalProps): ReactNode {
  const container = useContainer();
  const dialog = useRef<HTMLDialogElement>(null);
  const titleId = useId();
  useEffect(() => dialog.current?.showModal(), []);

  const close = (): void => {
    dialog.current?.close();
    container.set(openDialog, null);
  };
  return (
    <dialog ref={dialog} aria-labelledby={titleId} onCancel={close}>
      <h2 id={titleId}>{title}</h2>
      {children(close)}
    </dialog>
  );
}
