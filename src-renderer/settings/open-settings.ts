import { create } from 'zustand';

/** The section that the settings dialog shows, or null while it is closed. */
export const useSettingsSection = create<{ id: string | null }>(() => ({ id: null }));

export function openSettings(id = 'general'): void {
  useSettingsSection.setState({ id });
}
