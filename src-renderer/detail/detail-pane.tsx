import { EmptyState } from '../ui/empty-state.tsx';

export function DetailPane({ exchangeId }: { exchangeId: number }) {
  return <EmptyState title={`Exchange ${exchangeId}`} />;
}
