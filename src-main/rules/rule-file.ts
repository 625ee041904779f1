import { readFileSync, statSync } from 'node:fs';
import { dirname, resolve } from 'node:path';
import { type ParseError, parse, printParseErrorCode } from 'jsonc-parser';
import { formatSize } from '../../src-shared/quantities.ts';
import { checkRules, RULES_VERSION, type Rule } from '../../src-shared/rules/rule.ts';
import { replacePrivateFile } from '../storage/private-file.ts';
import { readFailure } from '../storage/read-failure.ts';
import { decodeTextFile } from '../storage/text-encoding.ts';

const MAX_FILE_BYTES = 128 * 1024 ** 2;

/** JSON, with the comments and trailing commas that editors allow. */
function parseJson(text: string): unknown {
  if (text.trim() === '') throw new Error('the file is empty');
  const errors: ParseError[] = [];
  const json: unknown = parse(text, errors, { allowTrailingComma: true });
  const [first] = errors;
  if (first === undefined) return json;
  const lines = text.slice(0, first.offset).split('\n');
  const cause = printParseErrorCode(first.error).replace(/\B[A-Z]/g, ' $&');
  throw new Error(
    `it is not JSON: ${cause.toLowerCase()} at line ${lines.length}, column ${(lines.at(-1)?.length ?? 0) + 1}`,
  );
}

function rulesIn(json: unknown): Rule[] {
  if (typeof json !== 'object' || json === null || !('version' in json)) {
    throw new Error(`it has no "version": a rule file looks like {"version": ${RULES_VERSION}, "rules": […]}`);
  }
  const { version } = json;
  if (typeof version === 'number' && version > RULES_VERSION) {
    throw new Error(`it is from a newer Roundtrip (version ${version}; this one reads up to ${RULES_VERSION})`);
  }
  if (version !== RULES_VERSION)
    throw new Error(`version: must be the number ${RULES_VERSION}, not ${JSON.stringify(version)}`);
  if (!('rules' in json) || !Array.isArray(json.rules)) throw new Error('rules: must be a list');
  return checkRules(json.rules);
}

/** The paths in the rules are made absolute from the file's folder. Throws with the rule, the member and the cause. */
export function readRuleFile(path: string): Rule[] {
  try {
    if (statSync(path).size > MAX_FILE_BYTES) throw new Error(`it is over ${formatSize(MAX_FILE_BYTES)}`);
    return rulesIn(parseJson(decodeTextFile(readFileSync(path)))).map((rule) => {
      const { action } = rule;
      return 'path' in action ? { ...rule, action: { ...action, path: resolve(dirname(path), action.path) } } : rule;
    });
  } catch (error) {
    throw new Error(`cannot read the rules in ${path}: ${readFailure(error)}`, { cause: error });
  }
}

export function writeRuleFile(path: string, rules: readonly Rule[]): void {
  replacePrivateFile(path, `${JSON.stringify({ version: RULES_VERSION, rules }, null, 2)}\n`);
}
