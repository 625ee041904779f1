import { createHash, type X509Certificate } from 'node:crypto';
import { PHONE_STEPS, type Phone } from '../../../src-shared/setup-steps.ts';
import { certificateName } from '../../certs/authority.ts';
import { escapeMarkup } from '../../http/message/markup.ts';
import type { Origin } from '../../http/raw/origin.ts';

const STYLE = `
:root { color-scheme: light dark; --text: #1b1f27; --quiet: #555e6d; --page: #f5f6f8; --card: #fff; --line: #d8dce3;
  --accent: #1f5fd0; --on-accent: #fff; --good: #136c34; --bad: #9a4a00; }
@media (prefers-color-scheme: dark) { :root { --text: #e6e9ef; --quiet: #a3abb9; --page: #14161b; --card: #1d2027;
  --line: #343945; --accent: #82b1ff; --on-accent: #10131a; --good: #62d48a; --bad: #f3b562; } }
body { margin: 0; background: var(--page); color: var(--text); font: 16px/1.5 system-ui, sans-serif; }
main { max-width: 36rem; margin: auto; padding: 1rem; }
h1 { font-size: 1.4rem; } h2 { font-size: 1rem; margin: 0; }
section, details { margin: .75rem 0; padding: .75rem 1rem; background: var(--card); border: 1px solid var(--line);
  border-radius: .6rem; }
summary { font-weight: 600; cursor: pointer; } p { margin: .5rem 0; } ol { padding-left: 1.4rem; } li { margin: .5rem 0; }
a { color: var(--accent); } small { color: var(--quiet); font-size: .875rem; }
code { font: .875rem/1.6 ui-monospace, monospace; overflow-wrap: anywhere; }
.download { display: block; padding: .7rem; border-radius: .5rem; background: var(--accent); color: var(--on-accent);
  font-weight: 600; text-align: center; text-decoration: none; }
button { padding: .5rem 1rem; font: inherit; } #trust { font-weight: 600; } #trust.yes { color: var(--good); } #trust.no { color: var(--bad); }
`;

// The handshake is the check: the request gets through only if the device accepts a certificate from the CA.
const SCRIPT = `
const verdict = document.getElementById('trust');
async function check() {
  const url = 'https://' + location.hostname + ':' + (location.port || (location.protocol === 'https:' ? 443 : 80));
  const trusted = await fetch(url + '/setup/trust', { cache: 'no-store' }).then((response) => response.ok, () => false);
  verdict.className = trusted ? 'yes' : 'no';
  verdict.textContent = trusted ? '✓ This device trusts the CA.' : '✗ This device does not trust the CA yet.';
}
document.getElementById('again').onclick = () => { verdict.textContent = 'Checking…'; check(); };
document.addEventListener('visibilitychange', () => document.hidden || check());
check();
`;

const hashOf = (source: string) => `'sha256-${createHash('sha256').update(source).digest('base64')}'`;

export const SETUP_PAGE_POLICY =
  `default-src 'none'; style-src ${hashOf(STYLE)}; script-src ${hashOf(SCRIPT)}; connect-src https:; ` +
  "img-src data:; base-uri 'none'; form-action 'none'; frame-ancestors 'none'";

const DOWNLOADS = {
  ios: '<a class="download" href="/setup/ca.mobileconfig">Download the profile</a>',
  android: '<a class="download" href="/setup/ca.crt">Download the certificate</a>',
} satisfies Record<Phone, string>;

function phoneOf(userAgent: string): Phone | undefined {
  if (/iPhone|iPad|iPod/.test(userAgent)) return 'ios';
  return userAgent.includes('Android') ? 'android' : undefined;
}

function opening(title: string): string {
  return `<!doctype html>
<html lang="en"><head><meta charset="utf-8"><meta name="viewport" content="width=device-width, initial-scale=1">
<title>${title}</title><link rel="icon" href="data:,"><style>${STYLE}</style></head><body><main><h1>${title}</h1>`;
}

/** What a browser shows when Roundtrip has launched it. */
export const BROWSER_PAGE = `${opening('This browser goes through Roundtrip')}
<p>Open any site, on localhost too, and its traffic shows in Roundtrip’s window.</p>
<p><small>The profile is new and temporary, and your usual one is not touched. The browser may warn of an unsupported
flag: that is the one that makes this profile accept Roundtrip’s certificates.</small></p></main></body></html>
`;

/** The page that sets a device up. The part for the device's own system is open. */
export function setupPage(certificate: X509Certificate, { host, port }: Origin, userAgent: string): string {
  const visitor = phoneOf(userAgent);
  const address = `server <code>${escapeMarkup(host)}</code> and port <code>${port}</code>`;
  const part = (phone: Phone) => {
    const { name, download, trust, proxy, note } = PHONE_STEPS[phone];
    const steps = [download, ...trust].map(escapeMarkup).concat(`${escapeMarkup(proxy)}, with ${address}.`);
    return `<details${phone === visitor ? ' open' : ''}><summary>${name}</summary><p>${DOWNLOADS[phone]}</p>
<ol>${steps.map((step) => `<li>${step}</li>`).join('')}</ol><p><small>${escapeMarkup(note)}</small></p></details>`;
  };
  return `${opening('Set up this device for Roundtrip')}
<section><p id="trust" role="status">Checking whether this device trusts the CA…</p>
<p><button id="again" type="button">Check again</button></p></section>
${part('ios')}
${part('android')}
<details${visitor === undefined ? ' open' : ''}><summary>Computers and other devices</summary><ol>
<li>Download the CA: <a href="/setup/ca.pem">PEM</a> for Linux, Firefox and programs, or <a href="/setup/ca.crt">DER</a> for
Windows and macOS.</li><li>Add it to the trusted root authorities.</li>
<li>Set the HTTP and HTTPS proxy to ${address}.</li></ol></details>
<section><h2>${escapeMarkup(certificateName(certificate))}</h2>
<p>SHA-256 fingerprint:<br><code id="fingerprint">${certificate.fingerprint256.replaceAll(':', ' ')}</code></p>
<p><small>Compare it with the one that your device shows for the certificate and the one in Roundtrip’s window. The
computer that holds this CA can read this device’s HTTPS traffic, so remove the CA when you are done.</small></p></section>
</main><script>${SCRIPT}</script></body></html>
`;
}
