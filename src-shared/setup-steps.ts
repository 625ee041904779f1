/** How to set a phone up. The window and the page on the port show the same steps. */
export const PHONE_STEPS = {
  ios: {
    name: 'iOS',
    download: 'Download the profile in Safari, and choose Allow.',
    trust: [
      'In Settings › General › VPN & Device Management, choose the Roundtrip CA profile and install it.',
      'In Settings › General › About › Certificate Trust Settings, turn on the Roundtrip CA.',
    ],
    proxy: 'In Settings › Wi-Fi, open the network’s details, and set Configure Proxy to Manual',
    note: 'An app that pins its certificates refuses any CA, so pass its hosts through.',
  },
  android: {
    name: 'Android',
    download: 'Download the certificate.',
    trust: ['Search Settings for “CA certificate”, choose Install anyway, and pick roundtrip-ca.crt.'],
    proxy: 'In Settings › Wi-Fi, edit the network, and under Advanced options set Proxy to Manual',
    note: 'Chrome trusts a CA that you install. Other apps do so only if their network security configuration says so.',
  },
} as const;

export type Phone = keyof typeof PHONE_STEPS;
