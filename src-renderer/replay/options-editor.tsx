import { MAX_TIMEOUT_MS, type SendOptions } from '../../src-shared/draft.ts';
import { formatCount } from '../../src-shared/quantities.ts';
import { call } from '../bridge.ts';
import { Button } from '../ui/button.tsx';
import { Checkbox } from '../ui/form.tsx';
import { attempt, toast } from '../ui/toast.tsx';
import { useCall, usePush } from '../use-call.ts';

interface OptionsEditorProps {
  options: SendOptions;
  onChange(options: SendOptions): void;
  /** Raw bytes take no cookies, and lead to no other request. */
  raw?: boolean;
  /** Where the request goes, if there is just one. */
  url?: string;
}

export function OptionsEditor({ options, onChange, raw = false, url }: OptionsEditorProps) {
  const setSeconds = (seconds: number) =>
    onChange({ ...options, timeoutMs: Math.min(MAX_TIMEOUT_MS, Math.max(0, Math.round(seconds * 1000) || 0)) });
  return (
    <div className="stack replay-options">
      {raw && <p className="muted">Raw bytes go out as they are, so they follow no redirect and take no cookie.</p>}
      <Checkbox
        disabled={raw}
        checked={options.followRedirects && !raw}
        onChange={(followRedirects) => onChange({ ...options, followRedirects })}
      >
        Follow redirects
      </Checkbox>
      <Checkbox
        disabled={raw}
        checked={options.cookieJar && !raw}
        onChange={(cookieJar) => onChange({ ...options, cookieJar })}
      >
        Use the cookie jar
      </Checkbox>
      {options.cookieJar && !raw && <JarContents url={url} />}
      <label className="row">
        Timeout in seconds
        <input
          className="replay-number"
          type="number"
          min={0}
          step="any"
          placeholder="none"
          defaultValue={options.timeoutMs / 1000 || ''}
          onChange={(event) => setSeconds(event.target.valueAsNumber)}
        />
        <span className="muted">for each send, with its redirects and bodies</span>
      </label>
    </div>
  );
}

function JarContents({ url }: { url: string | undefined }) {
  const { value: cookies = [], reload } = useCall('replay.cookies', url === undefined ? null : { url });
  usePush('replay.sending', reload);
  usePush('replay.running', reload);
  async function empty() {
    await call('replay.clearCookies');
    reload();
    toast('The cookie jar is empty');
  }
  return (
    <section className="replay-jar" aria-label="Cookie jar">
      <div className="row">
        <span className="muted">
          {url !== undefined && `${formatCount(cookies.length, 'cookie')} for this URL. `}
          All replays share the jar until Roundtrip quits.
        </span>
        <Button onClick={() => attempt(empty)}>Empty the jar</Button>
      </div>
      <pre className="truncate" title={cookies.join('\n')}>
        {cookies.join('; ')}
      </pre>
    </section>
  );
}
