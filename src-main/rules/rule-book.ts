import { existsSync, unwatchFile, watchFile } from 'node:fs';
import { isAbsolute, join } from 'node:path';
import { z } from 'zod';
import { messageOf } from '../../src-shared/failure.ts';
import type { RulesState } from '../../src-shared/ipc/rule-calls.ts';
import { checkRules, type Rule } from '../../src-shared/rules/rule.ts';
import { StoredDocument } from '../storage/stored-document.ts';
import type { Pauses } from './pauses.ts';
import { readRuleFile, writeRuleFile } from './rule-file.ts';
import { RuleSet } from './rule-set.ts';

const WATCH_MS = 300;
const HITS_MS = 250;

const CHOSEN_SCRIPTS = { name: 'the chosen scripts', version: 1, schema: z.object({ paths: z.array(z.string()) }) };

export interface RuleBookOptions {
  readonly dataDir: string;
  /** With a window, the rules and the chosen scripts are kept in the data folder. */
  readonly interactive: boolean;
  /** Without one, this file is followed, and these scripts count as chosen. */
  readonly path: string | undefined;
  readonly scripts: readonly string[];
  readonly pauses: Pauses;
  onChange(state: RulesState): void;
  onHits(hits: readonly number[]): void;
}

/** Keeps the rules in force in step with their file, and knows which scripts the user has chosen to run. */
export class RuleBook {
  readonly ruleSet: RuleSet;
  readonly #options: RuleBookOptions;
  readonly #path: string | undefined;
  readonly #chosenFile: StoredDocument<{ paths: string[] }>;
  readonly #chosen: Set<string>;
  #refusal: string | null = null;
  #hitsTimer: NodeJS.Timeout | undefined;

  /** Throws if a file that the command line names is wrong. The window's own file is only reported, and left alone. */
  constructor(options: RuleBookOptions) {
    const { dataDir, interactive, pauses } = options;
    this.#options = options;
    this.#path = interactive ? join(dataDir, 'rules.json') : options.path;
    this.#chosenFile = new StoredDocument(join(dataDir, 'scripts.json'), CHOSEN_SCRIPTS);
    this.#chosen = new Set(interactive ? this.#chosenFile.read()?.paths : options.scripts);
    this.ruleSet = new RuleSet({ pauses, problemWith: (rule) => this.#problemWith(rule), onHit: () => this.#onHit() });
    if (this.#path === undefined) return;
    this.#load();
    if (this.#refusal !== null && !interactive) throw new Error(this.#refusal);
    watchFile(this.#path, { interval: WATCH_MS, persistent: false }, this.#reload);
  }

  state(): RulesState {
    return { rules: this.ruleSet.states(), refusal: this.#refusal };
  }

  set(given: readonly unknown[]): RulesState {
    const rules = checkRules(given);
    const relative = rules.findIndex(({ action }) => 'path' in action && !isAbsolute(action.path));
    if (relative >= 0) throw new Error(`rule ${relative + 1}: action.path: must be a full path`);
    if (this.#refusal !== null) throw new Error(`${this.#refusal}; mend or move that file first`);
    if (this.#path !== undefined) writeRuleFile(this.#path, rules);
    this.ruleSet.set(rules);
    return this.#announce();
  }

  /** Someone else's file must not put this computer's files on the network, or run one, just by being opened. */
  import(path: string): { added: number; turnedOff: number } {
    const read = readRuleFile(path);
    const risky = ({ action, enabled }: Rule) => 'path' in action && enabled !== false;
    this.set([...this.ruleSet.rules, ...read.map((rule) => (risky(rule) ? { ...rule, enabled: false } : rule))]);
    return { added: read.length, turnedOff: read.filter(risky).length };
  }

  chooseScript(path: string): RulesState {
    this.#chosenFile.write({ paths: [...new Set([...this.#chosen, path])] });
    this.#chosen.add(path);
    this.ruleSet.set(this.ruleSet.rules);
    return this.#announce();
  }

  close(): void {
    clearTimeout(this.#hitsTimer);
    if (this.#path !== undefined) unwatchFile(this.#path, this.#reload);
  }

  #problemWith({ action }: Rule): string | null {
    const { interactive } = this.#options;
    if (action.type === 'breakpoint' && !interactive) return 'a breakpoint needs the window';
    if (action.type !== 'script' || this.#chosen.has(action.path)) return null;
    return interactive
      ? 'its script has not been chosen on this computer'
      : `its script runs only with --script ${action.path}`;
  }

  #load(): void {
    const path = this.#path ?? '';
    try {
      this.ruleSet.set(this.#options.interactive && !existsSync(path) ? [] : readRuleFile(path));
      this.#refusal = null;
    } catch (error) {
      this.#refusal = messageOf(error);
    }
  }

  readonly #reload = (): void => {
    const before = JSON.stringify([this.ruleSet.rules, this.#refusal]);
    this.#load();
    if (JSON.stringify([this.ruleSet.rules, this.#refusal]) !== before) this.#announce();
  };

  #announce(): RulesState {
    const state = this.state();
    this.#options.onChange(state);
    return state;
  }

  #onHit(): void {
    if (!this.#options.interactive) return;
    this.#hitsTimer ??= setTimeout(() => {
      this.#hitsTimer = undefined;
      this.#options.onHits(this.ruleSet.states().map(({ hits }) => hits));
    }, HITS_MS);
  }
}
