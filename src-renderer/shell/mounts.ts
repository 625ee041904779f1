import { compareMount } from '../compare/mount.tsx';
import { detailMount } from '../detail/mount.tsx';
import { deviceMount } from '../devices/mount.tsx';
import { formatMount } from '../formats/mount.tsx';
import { replayMount } from '../replay/mount.tsx';
import { ruleMount } from '../rules/mount.tsx';
import type { Mount } from './mount.ts';
import { shellMount } from './shell-mount.tsx';

export const MOUNTS: ReadonlyArray<readonly [name: string, Mount]> = Object.entries({
  shell: shellMount,
  devices: deviceMount,
  detail: detailMount,
  compare: compareMount,
  replay: replayMount,
  formats: formatMount,
  rules: ruleMount,
});
