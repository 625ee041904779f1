import { EmptyState } from '../ui/empty-state.tsx';

export function RulesView() {
  return <EmptyState title="Rules" />;
}
