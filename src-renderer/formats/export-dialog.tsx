import { useState } from 'react';
import { EXPORT_FORMATS, type ExportFormat, type ExportSelection } from '../../src-shared/ipc/format-calls.ts';
import { formatCount } from '../../src-shared/quantities.ts';
import { useSelection } from '../exchanges/selection.ts';
import { Button } from '../ui/button.tsx';
import { Dialog } from '../ui/dialog.tsx';
import { Checkbox, FormField } from '../ui/form.tsx';
import { attempt } from '../ui/toast.tsx';
import { maskExports, useFormats } from './format-state.ts';
import { chooseExportPath, exportTo, FILE_KINDS } from './outgoing.ts';

/** What can be exported now, the narrowest first. */
function scopesOnOffer(): Array<{ label: string; selection: ExportSelection }> {
  const { ids, filter, sessionId } = useSelection.getState();
  const narrowed = filter.trim() !== '' || sessionId !== null;
  return [
    ...(ids.length > 0
      ? [{ label: `The selection (${formatCount(ids.length, 'exchange')})`, selection: { ids: [...ids] } }]
      : []),
    ...(narrowed ? [{ label: 'All that the list shows', selection: { filter, sessionId } }] : []),
    { label: 'The whole capture', selection: { filter: '', sessionId: null } },
  ];
}

export function ExportDialog({ initialFormat }: { initialFormat: ExportFormat }) {
  const [scopes] = useState(scopesOnOffer);
  const [scope, setScope] = useState(0);
  const [format, setFormat] = useState(initialFormat);
  const mask = maskExports.use();
  const close = () => useFormats.setState({ exporting: null });

  async function choosePathAndExport(): Promise<void> {
    const path = await chooseExportPath(format);
    const selection = scopes[scope]?.selection;
    if (path === null || selection === undefined) return;
    close();
    await exportTo(path, format, selection, mask);
  }

  const footer = (
    <>
      <Button onClick={close}>Cancel</Button>
      <Button variant="primary" data-autofocus onClick={() => attempt(choosePathAndExport)}>
        Export…
      </Button>
    </>
  );
  return (
    <Dialog title="Export" onClose={close} footer={footer}>
      <div className="stack">
        <fieldset className="formats-choices">
          <legend>Exchanges</legend>
          {scopes.map(({ label }, index) => (
            <label key={label} className="checkbox">
              <input type="radio" name="export-scope" checked={index === scope} onChange={() => setScope(index)} />
              {label}
            </label>
          ))}
        </fieldset>
        <FormField label="Format" hint={FILE_KINDS[format].hint}>
          <select value={format} onChange={(event) => setFormat(EXPORT_FORMATS[event.target.selectedIndex] ?? format)}>
            {EXPORT_FORMATS.map((name) => (
              <option key={name} value={name}>
                {FILE_KINDS[name].name}
              </option>
            ))}
          </select>
        </FormField>
        <div className="form-field">
          <Checkbox checked={mask} onChange={maskExports.set}>
            Mask credentials, cookies and tokens
          </Checkbox>
          <p className="form-hint muted">
            {mask
              ? 'They are replaced in the file only, and you get a list of what was masked.'
              : 'Whoever gets the file can use the passwords and sessions in it.'}
          </p>
        </div>
      </div>
    </Dialog>
  );
}
