import { answerCall, type Handlers } from '../../src-shared/ipc/call.ts';
import { type InspectorCalls, inspectorCalls, type Push } from '../../src-shared/ipc/contract.ts';
import type { ListenStatus } from '../../src-shared/ipc/proxy-calls.ts';
import { type CaptureFeature, openCaptureFeature } from './capture-feature.ts';
import { openContentFeature } from './content-feature.ts';
import { openDeviceFeature } from './device-feature.ts';
import type { CallInspector, FeatureContext, InspectorOptions } from './feature.ts';
import { openFormatFeature } from './format-feature.ts';
import { openProxyFeature } from './proxy-feature.ts';
import { openReplayFeature } from './replay-feature.ts';
import { openRuleFeature } from './rule-feature.ts';

/** The one facade that the desktop app and the command line call. */
export interface Inspector {
  readonly call: CallInspector;
  /** `call` for a name and an argument that came from outside the type system, as over IPC. */
  dispatch(name: string, args: unknown): Promise<unknown>;
  readonly captures: CaptureFeature;
  /** Starts the proxy. What is not given comes from the settings. */
  listen(address: { host?: string | undefined; port?: number | undefined }): Promise<ListenStatus>;
  /** Ends every session and saves everything. */
  close(): Promise<void>;
}

/** Opens the capture, the settings and the rules, and sends nothing. If one is refused, the others are closed again. */
export async function openInspector(options: InspectorOptions, push: Push = () => {}): Promise<Inspector> {
  let handlers: Handlers<InspectorCalls> | undefined;

  async function dispatch(name: string, args: unknown): Promise<unknown> {
    if (handlers === undefined) throw new Error(`${name} was called while the inspector is not open`);
    return answerCall(inspectorCalls, handlers, name, args);
  }

  const opened: Array<{ close(): Promise<void> }> = [];
  async function keep<Feature extends { close(): Promise<void> }>(opening: Promise<Feature>): Promise<Feature> {
    const feature = await opening;
    opened.push(feature);
    return feature;
  }
  async function closeFeatures(): Promise<void> {
    const feature = opened.pop();
    if (feature !== undefined) await feature.close().finally(closeFeatures);
  }

  const context: FeatureContext = { options, push, call: dispatch as CallInspector };
  try {
    const devices = await keep(openDeviceFeature(context));
    const captures = await keep(openCaptureFeature(context));
    const rules = await keep(openRuleFeature(context, captures));
    const content = await keep(openContentFeature(context, captures));
    const formats = await keep(openFormatFeature(context, captures));
    const replay = await keep(openReplayFeature(context, captures, devices.policy));
    const proxy = await keep(openProxyFeature(context, captures.recorder, devices.policy, rules.policy));
    handlers = {
      ...devices.handlers,
      ...captures.handlers,
      ...rules.handlers,
      ...content.handlers,
      ...formats.handlers,
      ...replay.handlers,
      ...proxy.handlers,
    };
    let closing: Promise<void> | undefined;
    return {
      call: context.call,
      dispatch,
      captures,
      listen({ host, port }) {
        const saved = devices.savedAddress();
        return context.call('proxy.listen', { host: host ?? saved.host, port: port ?? saved.port });
      },
      close() {
        closing ??= closeFeatures();
        return closing;
      },
    };
  } catch (error) {
    await closeFeatures();
    throw error;
  }
}
