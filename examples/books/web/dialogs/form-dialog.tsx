import { useContainer } from 'headwaters/react';
import { useEffect, useId, useRef, type ReactNode } from 'react';
import { openDialog } from '../state/dialog.js';

interface FormDialogProps {
  title: string;
  submitLabel: string;
  isDestructive?: boolean;
  onSubmit: (form: FormData) => void;
  children: ReactNode;
}

/** Closes as it is submitted, since the change shows at once. The browser traps the focus and gives it back. */
export function FormDialog({
  title,
  submitLabel,
  isDestructive,
  onSubmit,
  children,
}: FormDialogProps): ReactNode {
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
      <form
        onSubmit={(event) => {
          event.preventDefault();
          close();
          onSubmit(new FormData(event.currentTarget));
        }}
      >
        <h2 id={titleId}>{title}</h2>
        {children}
        <footer>
          <button type="button" className="button" onClick={close}>
            Cancel
          </button>
          <button className={`button ${isDestructive ? 'danger' : 'primary'}`}>{submitLabel}</button>
        </footer>
      </form>
    </dialog>
  );
}
