import type { ReactNode } from 'react';
import { Modal } from './modal.js';

interface FormDialogProps {
  title: string;
  submitLabel: string;
  isDestructive?: boolean;
  onSubmit: (form: FormData) => void;
  children: ReactNode;
}

/** Closes as it is submitted, since the change shows at once. */
export function FormDialog({
  title,
  submitLabel,
  isDestructive,
  onSubmit,
  children,
}: FormDialogProps): ReactNode {
  return (
    <Modal title={title}>
      {(close) => (
        <form
          onSubmit={(event) => {
            event.preventDefault();
            close();
            onSubmit(new FormData(event.currentTarget));
          }}
        >
          {children}
          <footer>
            <button type="button" className="button" onClick={close}>
              Cancel
            </button>
            <button className={`button ${isDestructive ? 'danger' : 'primary'}`}>{submitLabel}</button>
          </footer>
        </form>
      )}
    </Modal>
  );
}
