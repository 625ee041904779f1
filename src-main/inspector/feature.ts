import type { ArgsOf, ResultOf } from '../../src-shared/ipc/call.ts';
import type { InspectorCalls, Push } from '../../src-shared/ipc/contract.ts';
import type { NetworkOverrides } from '../devices/network-overrides.ts';

export interface InspectorOptions {
  /** An absolute path that exists. */
  readonly dataDir: string;
  /** Whether there is a window to ask the user in. Without one, stored rules and settings are left as they are. */
  readonly interactive: boolean;
  /** The capture to write, made if it is missing. By default, one in the data folder. */
  readonly capturePath?: string | undefined;
  /** Settings from the command line, which hold for this run only. */
  readonly network?: NetworkOverrides | undefined;
  /** Without a window: the rule file to follow, and the scripts that its rules may run, as absolute paths. */
  readonly rulesPath?: string | undefined;
  readonly scripts?: readonly string[] | undefined;
}

export type CallInspector = <Name extends keyof InspectorCalls>(
  name: Name,
  args: ArgsOf<InspectorCalls[Name]>,
) => Promise<ResultOf<InspectorCalls[Name]>>;

/** What each feature of the inspector is opened with. */
export interface FeatureContext {
  readonly options: InspectorOptions;
  readonly push: Push;
  /** Works once every feature is open. */
  readonly call: CallInspector;
}
