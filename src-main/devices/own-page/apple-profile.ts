import { createHash, type X509Certificate } from 'node:crypto';
import { certificateName } from '../../certs/authority.ts';
import { escapeMarkup } from '../../http/message/markup.ts';

/** The same for the same CA, so that installing the profile again replaces it. */
function uuidFor(certificate: X509Certificate, part: string): string {
  const hex = createHash('sha256').update(part).update(certificate.raw).digest('hex').toUpperCase();
  return hex.replace(/^(.{8})(.{4}).(.{3}).(.{3})(.{12}).*/, '$1-$2-4$3-8$4-$5');
}

/** A configuration profile (.mobileconfig) that holds the CA certificate and nothing else. */
export function appleProfile(certificate: X509Certificate): string {
  const identity = (type: string) => {
    const uuid = uuidFor(certificate, type);
    return `<key>PayloadType</key><string>${type}</string>
<key>PayloadVersion</key><integer>1</integer>
<key>PayloadIdentifier</key><string>roundtrip.ca.${uuid}</string>
<key>PayloadUUID</key><string>${uuid}</string>
<key>PayloadDisplayName</key><string>${escapeMarkup(certificateName(certificate))}</string>`;
  };
  return `<?xml version="1.0" encoding="UTF-8"?>
<!DOCTYPE plist PUBLIC "-//Apple//DTD PLIST 1.0//EN" "http://www.apple.com/DTDs/PropertyList-1.0.dtd">
<plist version="1.0">
<dict>
${identity('Configuration')}
<key>PayloadDescription</key><string>Lets Roundtrip read this device's HTTPS traffic. Remove it when you are done.</string>
<key>PayloadContent</key>
<array>
<dict>
${identity('com.apple.security.root')}
<key>PayloadCertificateFileName</key><string>roundtrip-ca.crt</string>
<key>PayloadContent</key><data>${certificate.raw.toString('base64')}</data>
</dict>
</array>
</dict>
</plist>
`;
}
