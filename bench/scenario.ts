import type { Report } from './report.ts';

export interface Settings {
  quick: boolean;
  rounds: number;
  /** The length of one round. */
  seconds: number;
  /** The starts of the names of the contenders to run, in lower case. */
  only: string[] | undefined;
  profileFolder: string | undefined;
}

export interface Scenario {
  title: string;
  run(settings: Settings, report: Report): Promise<void>;
}
