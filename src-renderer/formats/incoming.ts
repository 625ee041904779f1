/** Files other than a lone capture that were dropped on the window, or opened. What this throws is shown. */
export async function importFiles(_paths: readonly string[]): Promise<void> {}

/** Text that was pasted or dropped outside any text field. What this throws is shown. */
export async function importText(_text: string): Promise<void> {}
