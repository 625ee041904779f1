import { test as base, expect } from '@playwright/test';
import { App, type LaunchOptions } from './running-app.ts';

export { expect };

interface Fixtures {
  /** Set with `test.use({ appOptions })`. */
  appOptions: LaunchOptions;
  /** The real app, started on a free port with an empty data folder. */
  app: App;
  /** Starts the app, for a test that must first prepare its arguments, or needs two. */
  launchApp: (options?: LaunchOptions) => Promise<App>;
}

/** Playwright's `test`, with the app. A test fails if the window logs an error or throws. */
export const test = base.extend<Fixtures>({
  appOptions: [{}, { option: true }],
  // biome-ignore lint/correctness/noEmptyPattern: Playwright reads a fixture's needs from this pattern.
  launchApp: async ({}, use, info) => {
    const apps: App[] = [];
    await use(async (options) => {
      const app = await App.launch(options);
      apps.push(app);
      return app;
    });
    for (const app of apps) {
      if (info.status !== info.expectedStatus) {
        await info.attach('stderr', { body: app.stderr });
        const path = info.outputPath(`failure-${apps.indexOf(app)}.png`);
        // The window may be the thing that failed.
        await app.page.screenshot({ path, timeout: 5_000 }).then(
          () => info.attach('window', { path }),
          () => {},
        );
      }
      await app.close();
    }
    const errors = apps.flatMap((app) => app.errors);
    expect(errors, 'errors in the window').toEqual([]);
  },
  app: async ({ launchApp, appOptions }, use) => use(await launchApp(appOptions)),
});
