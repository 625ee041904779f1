import { EmptyState } from '../ui/empty-state.tsx';

export function ReplayView() {
  return <EmptyState title="Replay" />;
}
