import { X509Certificate } from 'node:crypto';
import { cpSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { gunzipSync } from 'node:zlib';
import { describe, expect, it, onTestFinished, vi } from 'vitest';
import { CaptureShelf } from '../../src-main/capture/capture-shelf.ts';
import { CLIENT, recordExchange, tempWriter } from '../../src-main/capture/testing/temp-capture.ts';
import { openAuthority, privateKeyPem } from '../../src-main/certs/authority.ts';
import { WindowSettings } from '../../src-main/desktop/window-settings.ts';
import { openInspector } from '../../src-main/inspector/inspector.ts';
import { tempDir } from '../support/cleanup.ts';
import { listExchanges } from '../support/roundtrip.ts';
import { captureContents } from './testing/stored-contents.ts';

const RELEASED = join(import.meta.dirname, '..', 'released');
const releases = readdirSync(RELEASED).filter((name) => /^\d/.test(name));

const readJson = (...path) => JSON.parse(readFileSync(join(...path), 'utf8'));

describe.each(releases)('what release %s stored', (release) => {
  const folder = join(RELEASED, release);

  describe.each(['closed', 'killed'])('a %s capture', (kind) => {
    const expected = readJson(folder, 'capture-contents.json');

    function unpacked() {
      const copies = tempDir();
      for (const name of readdirSync(folder).filter((each) => each.startsWith(kind))) {
        writeFileSync(join(copies, name.replace(/\.gz$/, '')), gunzipSync(readFileSync(join(folder, name))));
      }
      return join(copies, `${kind}.rtcap`);
    }

    it('is read whole, and not changed by that', async () => {
      const path = unpacked();
      const before = readFileSync(path);
      expect(captureContents(path)).toMatchObject(expected);
      expect(await listExchanges(path)).toHaveLength(expected.exchanges.length);
      expect(readFileSync(path).equals(before)).toBe(true);
    });

    it('is whole after more has been recorded in it', async () => {
      const writer = await tempWriter(unpacked());
      const id = recordExchange(writer.recorder.openSession(CLIENT));
      await writer.close();
      expect(captureContents(writer.path)).toMatchObject({
        log: expected.log,
        sessions: [...expected.sessions, { exchangeCount: 1 }],
        exchanges: [...expected.exchanges, { id, status: 200 }],
      });
    });

    it('is whole in a capture that it is imported into', async () => {
      const writer = await tempWriter();
      await writer.merge(unpacked());
      await writer.close();
      expect(captureContents(writer.path).exchanges).toMatchObject(expected.exchanges);
    });
  });

  describe('a data folder', () => {
    function stored(name) {
      const { version: _, ...members } = readJson(folder, 'data', name);
      return members;
    }

    function copied() {
      // A CA lasts ten years, and this test for longer.
      vi.useFakeTimers({
        toFake: ['Date'],
        now: new Date(new X509Certificate(stored('ca.json').certificate).validFrom),
      });
      onTestFinished(() => void vi.useRealTimers());
      const dataDir = tempDir();
      cpSync(join(folder, 'data'), dataDir, { recursive: true });
      return dataDir;
    }

    async function opened(dataDir = copied()) {
      const inspector = await openInspector({ dataDir, interactive: true });
      onTestFinished(() => inspector.close());
      return inspector;
    }

    it('keeps its CA', async () => {
      const { certificate, key, leafKey } = await openAuthority(copied());
      expect(certificate.subject).toContain('Throwaway');
      expect({ certificate: certificate.toString(), key: privateKeyPem(key), leafKey: privateKeyPem(leafKey) }).toEqual(
        stored('ca.json'),
      );
    });

    it('keeps its rules, and the scripts that were chosen for them', async () => {
      const { call } = await opened();
      const { rules, refusal } = await call('rules.state');
      const placed = ({ action }) => ('path' in action ? { ...action, path: resolve(action.path) } : action);
      expect(refusal).toBeNull();
      expect(rules.map(({ rule }) => rule)).toMatchObject(
        stored('rules.json').rules.map((rule) => ({ ...rule, action: placed(rule) })),
      );
      // The script's path is not a full one on Windows.
      if (process.platform !== 'win32') expect(rules.filter(({ problem }) => problem !== null)).toEqual([]);
    });

    it('keeps its drafts, devices and .proto files', async () => {
      const { call } = await opened();
      expect(await call('replay.tabs')).toMatchObject(stored('drafts.json'));
      expect((await call('devices.list')).known).toMatchObject(stored('devices.json').devices);
      expect((await call('content.protoFiles')).files.map(({ path }) => path)).toEqual(
        stored('proto-files.json').paths,
      );
    });

    it('keeps its network settings, also when they are saved again', async () => {
      const dataDir = copied();
      const { call } = await opened(dataDir);
      const { listen, reverse, include, exclude, passThrough, bypass, unverified } = stored('network.json');
      expect(await call('network.settings')).toMatchObject({
        listen,
        reverse,
        upstreamProxy: { username: 'test', hasPassword: true },
        hosts: { include, exclude, passThrough, bypass, unverified },
        authorities: [{ name: 'Test origin CA' }],
        clientCertificates: [{ host: 'shop.test' }],
      });
      await call('network.saveAddress', listen);
      expect(readJson(dataDir, 'network.json')).toMatchObject(stored('network.json'));
    });

    it('keeps its recent captures and its size limit', () => {
      const dataDir = copied();
      const { recent, sizeLimitBytes } = stored('captures.json');
      new CaptureShelf(dataDir, true).noteOpened(recent[0]);
      expect(readJson(dataDir, 'captures.json')).toMatchObject({ recent, sizeLimitBytes });
    });

    it("keeps its window's layout", () => {
      expect(new WindowSettings(copied(), expect.unreachable).value).toMatchObject(stored('window.json'));
    });
  });
});
