import { Trash2 } from 'lucide-react';
import { useState } from 'react';
import type { CertificateLabel } from '../../src-shared/ipc/device-calls.ts';
import { call } from '../bridge.ts';
import { Setting } from '../settings/setting.tsx';
import { Badge } from '../ui/badge.tsx';
import { Button, IconButton } from '../ui/button.tsx';
import { FormField } from '../ui/form.tsx';
import { attempt } from '../ui/toast.tsx';
import { HostListSetting } from './host-settings.tsx';
import { FlagsNotice, SettingForm } from './setting-form.tsx';
import { useDevices } from './store.ts';

async function chooseFile(title: string, extensions: string[]): Promise<string | undefined> {
  const filters = [
    { name: 'Certificates and keys', extensions },
    { name: 'All files', extensions: ['*'] },
  ];
  return (await call('desktop.chooseFiles', { title, filters }))[0];
}

function CertificateRow({ label, host, remove }: { label: CertificateLabel; host?: string; remove(): unknown }) {
  const day = new Date(label.expiresAt).toISOString().slice(0, 10);
  return (
    <li className="row">
      {host !== undefined && <code className="truncate">{host}</code>}
      <span className="grow truncate selectable">{label.name}</span>
      {label.expiresAt < Date.now() ? (
        <Badge tone="danger">expired {day}</Badge>
      ) : (
        <span className="muted">until {day}</span>
      )}
      <IconButton icon={Trash2} label={`Remove ${host ?? label.name}`} onClick={() => attempt(remove)} />
    </li>
  );
}

interface FileFieldProps {
  label: string;
  placeholder: string;
  extensions: string[];
  path: string;
  onChange(path: string): void;
}

function FileField({ label, placeholder, extensions, path, onChange }: FileFieldProps) {
  const browse = async () => onChange((await chooseFile(label, extensions)) ?? path);
  return (
    <>
      <FormField label={label}>
        <input
          placeholder={placeholder}
          spellCheck={false}
          value={path}
          onChange={(event) => onChange(event.target.value)}
        />
      </FormField>
      <Button aria-label={`Choose the ${label.toLowerCase()}`} onClick={() => attempt(browse)}>
        Choose…
      </Button>
    </>
  );
}

const NO_ENTRY = { host: '', certFile: '', keyFile: '', passphrase: '' };

function ClientCertificateForm() {
  const [entry, setEntry] = useState(NO_ENTRY);
  const set = (changes: Partial<typeof NO_ENTRY>) => setEntry((before) => ({ ...before, ...changes }));
  async function add() {
    await call('network.addClientCertificate', { ...entry, keyFile: entry.keyFile || undefined });
    setEntry(NO_ENTRY);
  }
  return (
    <SettingForm save={add}>
      <div className="devices-fields">
        <FileField
          label="Certificate file"
          placeholder="PEM or PKCS#12"
          extensions={['pem', 'crt', 'cer', 'p12', 'pfx']}
          path={entry.certFile}
          onChange={(certFile) => set({ certFile })}
        />
        <FileField
          label="Key file"
          placeholder="If it is a separate file"
          extensions={['pem', 'key']}
          path={entry.keyFile}
          onChange={(keyFile) => set({ keyFile })}
        />
      </div>
      <div className="devices-fields">
        <FormField label="Host">
          <input
            className="mono"
            placeholder="Such as api.example.com"
            spellCheck={false}
            value={entry.host}
            onChange={(event) => set({ host: event.target.value })}
          />
        </FormField>
        <FormField label="Passphrase">
          <input
            type="password"
            placeholder="If it has one"
            value={entry.passphrase}
            onChange={(event) => set({ passphrase: event.target.value })}
          />
        </FormField>
        <Button type="submit" disabled={entry.host.trim() === '' || entry.certFile === ''}>
          Add the certificate
        </Button>
      </div>
    </SettingForm>
  );
}

async function addAuthorities(): Promise<void> {
  const file = await chooseFile('Trust a CA', ['pem', 'crt', 'cer', 'der']);
  if (file !== undefined) await call('network.addAuthorities', { file });
}

export function CertificateSettings() {
  const network = useDevices((state) => state.network);
  if (network === null) return null;
  return (
    <>
      <FlagsNotice about={['--upstream-ca', '--insecure', '--insecure-host', '--client-cert']} />
      <Setting title="Extra CAs" hint="Origins are verified against the CAs that this computer trusts, and these.">
        <ul className="devices-rows">
          {network.authorities.map(({ fingerprint, ...label }) => (
            <CertificateRow
              key={fingerprint}
              label={label}
              remove={() => call('network.removeAuthority', { fingerprint })}
            />
          ))}
        </ul>
        <SettingForm save={addAuthorities}>
          <div className="row">
            <Button type="submit">Add a CA file…</Button>
          </div>
        </SettingForm>
      </Setting>
      <HostListSetting
        list="unverified"
        title="Not verified"
        hint="Any certificate is accepted from these hosts, so anyone on the way could pose as them."
      />
      <Setting
        title="Client certificates"
        hint="Presented when that host asks for one. The files are copied into the data folder."
      >
        <ul className="devices-rows">
          {network.clientCertificates.map(({ host, ...label }) => (
            <CertificateRow
              key={host}
              host={host}
              label={label}
              remove={() => call('network.removeClientCertificate', { host })}
            />
          ))}
        </ul>
        <ClientCertificateForm />
      </Setting>
      <Setting
        title="Key log"
        hint={
          network.keyLogFile === null
            ? 'Start Roundtrip with SSLKEYLOGFILE set, and Wireshark can decrypt both legs.'
            : 'SSLKEYLOGFILE is set, so the secrets of both legs are written to this file.'
        }
      >
        {network.keyLogFile !== null && <code>{network.keyLogFile}</code>}
      </Setting>
    </>
  );
}
