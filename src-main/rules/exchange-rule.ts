import { isUtf8 } from 'node:buffer';
import type { Field } from '../../src-shared/field.ts';
import { fieldText } from '../../src-shared/field-text.ts';
import { formatSize } from '../../src-shared/quantities.ts';
import { filterForExchange } from '../../src-shared/rules/exchange-filter.ts';
import { checkRules, type Rule } from '../../src-shared/rules/rule.ts';
import type { CaptureReader } from '../capture/capture-reader.ts';
import { codingsOf } from '../content/codings.ts';
import { decodeWhole } from '../content/decode-content.ts';
import { ResponseHead } from '../wire/head.ts';
import { isToken } from '../wire/syntax.ts';

const MAX_BODY_BYTES = 4 * 1024 ** 2;
/** Fields that describe the old body's bytes, or the old moment. */
const STALE = /^(?:content-length|content-encoding|transfer-encoding|date)$/i;

function pairs(fields: readonly Field[]): Array<[string, string]> {
  return fields
    .filter(([name]) => isToken(name))
    .map(([name, value]) => [name, fieldText(value).replace(/[\0\r\n]/g, ' ')]);
}

/** A rule that answers as this exchange was answered, with the body decoded so that it can be edited. */
export async function ruleFromExchange(reader: CaptureReader, id: number): Promise<Rule> {
  const exchange = reader.exchange(id);
  const stored = exchange?.slots.response;
  if (exchange === undefined || stored === undefined) throw new Error('this exchange has no response to answer with');
  const { status, fields } = new ResponseHead(stored.head);
  if (status < 200 || exchange.method === 'CONNECT') throw new Error('a tunnel or an upgrade cannot be mocked');
  const tooLarge = new Error(`the body is over ${formatSize(MAX_BODY_BYTES)}: save it, and serve that file instead`);
  if (reader.bodySize(id, 'response') > MAX_BODY_BYTES) throw tooLarge;
  const codings = codingsOf(fields, stored.bodyForm);
  const { bytes, notes } = await decodeWhole(reader.readBody(id, 'response'), codings, MAX_BODY_BYTES);
  if (notes.some(({ kind }) => kind === 'capped')) throw tooLarge;

  const { match, label } = filterForExchange({ ...exchange, url: fieldText(exchange.url) });
  const action = {
    type: 'respond',
    status,
    headers: pairs(fields).filter(([name]) => !STALE.test(name)),
    ...(isUtf8(bytes) && !bytes.includes(0) ? { body: bytes.toString() } : { bodyBase64: bytes.toString('base64') }),
    ...(stored.trailers.length > 0 && { trailers: pairs(stored.trailers) }),
  };
  const [rule] = checkRules([{ name: `Mock ${label}`, match, action }]);
  return rule as Rule;
}
