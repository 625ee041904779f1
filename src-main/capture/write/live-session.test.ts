import { describe, expect, it } from 'vitest';
import { withReader } from '../capture-reader.ts';
import { beginRequest, CLIENT, tempWriter } from '../testing/temp-capture.ts';

async function openSession(protocol) {
  const writer = await tempWriter();
  const session = writer.recorder.openSession(CLIENT);
  session.update({ protocol });
  session.setState('active', 'request');
  async function stored() {
    await writer.flush();
    return withReader(writer.path, (reader) => reader.session(session.id));
  }
  return { session, stored };
}

describe('what a session waits for', () => {
  it('is timed from the last progress, though it is the same thing', async () => {
    const { session, stored } = await openSession('HTTP/1.1');
    const download = beginRequest(session);
    download.waitFor('client-read');
    const { waitingSince } = await stored();
    download.waitFor('client-read');
    expect((await stored()).waitingSince).toBeGreaterThan(waitingSince);
  });

  it('is, among HTTP/2 streams, a breakpoint, or else the wait that stalls first', async () => {
    const { session, stored } = await openSession('HTTP/2');
    const [events, hung, quick] = [beginRequest(session), beginRequest(session), beginRequest(session)];
    events.waitFor('stream');
    hung.waitFor('origin');
    const { waitingSince } = await stored();
    quick.waitFor('breakpoint');
    expect(await stored()).toMatchObject({ waitingFor: 'breakpoint' });
    quick.waitFor('client-read');
    expect(await stored()).toMatchObject({ waitingFor: 'origin', waitingSince });
    quick.finish();
    hung.finish();
    expect(await stored()).toMatchObject({ waitingFor: 'stream' });
    session.close({ by: 'client', reason: 'closed' });
    expect(await stored()).toMatchObject({ waitingFor: 'nothing' });
  });
});
