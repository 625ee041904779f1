import { resolve } from 'node:path';
import { messageOf } from '../../src-shared/failure.ts';
import type { InspectorPushes, Push } from '../../src-shared/ipc/contract.ts';
import type { RulesState } from '../../src-shared/ipc/rule-calls.ts';
import { ruleName } from '../../src-shared/rules/rule.ts';
import { hostPort } from '../http/raw/origin.ts';
import type { CaptureFeature } from '../inspector/capture-feature.ts';
import { openInspector } from '../inspector/inspector.ts';
import { prepareDataDir } from '../storage/data-dir.ts';
import { jsonLine, TABLE_HEADING, tableLine } from './exchange-lines.ts';
import { LinePrinter } from './line-printer.ts';
import { type ListenFlags, networkOverrides, type UpstreamFlags } from './network-flags.ts';
import { say } from './stderr.ts';
import type { CommonOptions } from './usage.ts';

interface CaptureFlags extends CommonOptions, ListenFlags, UpstreamFlags {
  readonly out?: string;
  readonly rules?: string;
  readonly script?: readonly string[];
  readonly json?: boolean;
  readonly quiet?: boolean;
}

const STOP_SIGNALS = ['SIGINT', 'SIGTERM', 'SIGHUP', 'SIGBREAK'] as const;

function reportIdleRules({ rules }: RulesState): void {
  rules.forEach(({ rule, problem }, index) => {
    if (problem !== null && rule.enabled !== false) say(`${ruleName(rule, index)} is off: ${problem}`);
  });
}

/** What the window would show as a banner or a question. */
function reportPushes(): Push {
  let known: string | null = null;
  const reports: { [Name in keyof InspectorPushes]?: (payload: InspectorPushes[Name]) => void } = {
    'devices.refused': ({ address }) => say(`refused ${address}: to let it in, add --allow ${address}`),
    'rules.state'(state) {
      say(state.refusal === null ? 'the rules were read again' : `${state.refusal}; the rules in force stay`);
      reportIdleRules(state);
    },
    'capture.status'({ fault }) {
      if (fault !== null && fault !== known) say(`recording has stopped, and traffic goes on: ${fault}`);
      if (fault === null && known !== null) say('recording goes on');
      known = fault;
    },
  };
  return (name, payload) => reports[name]?.(payload);
}

/** The app can ask the user to Save As. The command cannot, and closing a deleted file would lose all of it. */
async function rescueCapture(captures: CaptureFeature): Promise<void> {
  const gone = `${captures.path} was moved or deleted while it was being recorded`;
  const saved = await captures.rescue().catch((cause) => {
    throw new Error(`${gone}, and no copy could be saved: ${messageOf(cause)}`, { cause });
  });
  if (saved) say(`${gone}. All of it is in ${captures.path}`);
}

export async function runCapture(flags: CaptureFlags): Promise<void> {
  // The listeners stay, so that a second signal cannot cut the saving short.
  const stop = new Promise((done) => {
    for (const signal of STOP_SIGNALS) process.on(signal, done);
  });
  const inspector = await openInspector(
    {
      dataDir: prepareDataDir(flags.dataDir),
      interactive: false,
      capturePath: flags.out && resolve(flags.out),
      network: networkOverrides(flags),
      rulesPath: flags.rules && resolve(flags.rules),
      scripts: flags.script?.map((path) => resolve(path)),
    },
    reportPushes(),
  );
  const printer = new LinePrinter(process.stdout, (count) => say(`${count} exchanges were recorded but not printed`));
  try {
    reportIdleRules(await inspector.call('rules.state', undefined));
    const status = await inspector.listen(flags);
    if (status.state === 'failed') {
      throw new Error(status.portTaken ? `${status.message}; pick another with --port` : status.message);
    }
    // A stray error, such as one from a rule's script, must cost neither the traffic nor the capture.
    process.on('uncaughtException', (error) => say(`roundtrip: unexpected error: ${error?.stack ?? error}`, '\n'));
    process.stderr.on('error', () => {});
    if (!flags.quiet)
      inspector.captures.onFinished((exchange) => printer.print((flags.json ? jsonLine : tableLine)(exchange)));
    if (status.state === 'listening') say(`listening on ${hostPort(status.host, status.port)}`);
    if (flags.out === undefined) say(`recording to ${inspector.captures.path}`);
    const { notice } = inspector.captures.status();
    if (notice !== null) say(notice);
    if (!flags.quiet && !flags.json && process.stdout.isTTY) printer.print(TABLE_HEADING);
    await stop;
    await rescueCapture(inspector.captures);
  } finally {
    await inspector.close();
    printer.flush();
  }
}
