import { CircleAlert } from 'lucide-react';
import { Component, type ReactNode } from 'react';
import { messageOf } from '../../src-shared/failure.ts';
import { Button } from '../ui/button.tsx';
import { EmptyState } from '../ui/empty-state.tsx';
import { showError } from '../ui/toast.tsx';

interface PaneBoundaryProps {
  /** When this changes, a pane that failed is tried again. */
  showing?: unknown;
  /** For a part that has no room of its own: the fault goes to a toast. */
  quiet?: boolean;
  children: ReactNode;
}

/** Keeps a fault in one pane from blanking the window. */
export class PaneBoundary extends Component<PaneBoundaryProps, { message: string | null }> {
  override state = { message: null as string | null };

  static getDerivedStateFromError(error: unknown) {
    return { message: messageOf(error) };
  }

  override componentDidCatch(error: unknown): void {
    if (this.props.quiet) showError(error);
  }

  override componentDidUpdate(previous: PaneBoundaryProps): void {
    if (previous.showing !== this.props.showing && this.state.message !== null) this.setState({ message: null });
  }

  override render(): ReactNode {
    if (this.state.message === null) return this.props.children;
    if (this.props.quiet) return null;
    const retry = <Button onClick={() => this.setState({ message: null })}>Try again</Button>;
    return (
      <EmptyState icon={CircleAlert} title="This could not be shown" actions={retry}>
        <p className="selectable">{this.state.message}</p>
        <p>Traffic and recording go on.</p>
      </EmptyState>
    );
  }
}
