import { EyeOff, type LucideIcon, Route, ShieldOff, Wifi } from 'lucide-react';
import { openSettings } from '../settings/open-settings.ts';
import { useListening } from '../shell/listening.ts';
import { isOpenToNetwork } from './port.ts';
import { useDevices } from './store.ts';

function Reminder({ icon: Icon, section, children }: { icon: LucideIcon; section: string; children: string }) {
  return (
    <button type="button" className="devices-status" onClick={() => openSettings(section)}>
      <Icon aria-hidden />
      {children}
    </button>
  );
}

/** The settings that are easily forgotten, and that would then make traffic seem to be missing or wrong. */
export function NetworkStatus() {
  const open = useListening(isOpenToNetwork);
  const network = useDevices((state) => state.network);
  if (network === null) return null;
  const flagged = (flag: string) => network.flags.some((given) => given.startsWith(flag));
  const { include, exclude, unverified } = network.hosts;
  const included = include.length > 0 || flagged('--include');
  const reminders = [
    [open, Wifi, 'devices', 'Open to the network'],
    [included, EyeOff, 'hosts', 'Included hosts only'],
    [!included && (exclude.length > 0 || flagged('--exclude')), EyeOff, 'hosts', 'Some hosts excluded'],
    [network.reverse !== null || flagged('--reverse'), Route, 'routing', 'Reverse mode'],
    [network.upstreamProxy !== null || flagged('--upstream-proxy'), Route, 'routing', 'Upstream proxy'],
    [unverified.length > 0 || flagged('--insecure'), ShieldOff, 'certificates', 'Unverified hosts'],
  ] as const;
  return reminders.map(
    ([shown, icon, section, text]) =>
      shown && (
        <Reminder key={text} icon={icon} section={section}>
          {text}
        </Reminder>
      ),
  );
}
