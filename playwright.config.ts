import { defineConfig } from '@playwright/test';

export default defineConfig({
  testDir: 'e2e/app',
  testMatch: '**/*.spec.ts',
  // The windows share one display, and with it the focus and the clipboard.
  workers: 1,
  forbidOnly: Boolean(process.env.CI),
  reporter: 'list',
  // Timeouts only end a test that hangs. None is a measure of speed.
  timeout: 180_000,
  expect: { timeout: 30_000 },
});
