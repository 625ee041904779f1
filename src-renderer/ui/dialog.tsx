import { X } from 'lucide-react';
import { type ReactNode, useId } from 'react';
import { IconButton } from './button.tsx';
import { useModal } from './modal.ts';

interface DialogProps {
  title: string;
  onClose(): void;
  /** `small` and `medium` are as tall as their content. */
  size?: 'small' | 'medium' | 'large' | 'full';
  /** No padding: the content lays itself out. */
  flush?: boolean;
  /** Buttons, the main one last. */
  footer?: ReactNode;
  children: ReactNode;
}

/** A modal dialog, open for as long as it is rendered. Mark the control to start on with `data-autofocus`. */
export function Dialog({ title, onClose, size = 'small', flush = false, footer, children }: DialogProps) {
  const ref = useModal();
  const titleId = useId();
  return (
    <dialog
      ref={ref}
      className={`dialog dialog-${size}`}
      aria-labelledby={titleId}
      onKeyDown={(event) => {
        if (event.key !== 'Escape' || event.defaultPrevented) return;
        event.preventDefault();
        onClose();
      }}
      onCancel={(event) => {
        if (event.target === event.currentTarget) onClose();
      }}
    >
      <div className="dialog-head">
        <h2 id={titleId} className="truncate">
          {title}
        </h2>
      </div>
      <div className={flush ? 'dialog-body' : 'dialog-body dialog-padded'}>{children}</div>
      {footer && <div className="dialog-foot">{footer}</div>}
      <IconButton icon={X} label="Close" className="dialog-close" onClick={onClose} />
    </dialog>
  );
}
