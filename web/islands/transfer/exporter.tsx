import type { VNode } from 'preact';
import { useState } from 'preact/hooks';
import type { FileView } from '../../../shared/files/file-records.ts';
import { useAction, useReady } from '../../client/hooks.ts';
import { runTask, type TaskNews } from '../../client/long-calls.ts';
import { Control } from '../../forms/fields.tsx';
import { Problem } from '../../forms/problem.tsx';
import { FileLink } from '../../parts/file-link.tsx';
import { ProgressBar } from '../../parts/states.tsx';
import { useView } from '../../parts/view.ts';

export function Exporter({ formats }: { formats: string[] }): VNode {
  const { say } = useView();
  const [format, setFormat] = useState(formats[0] ?? '');
  const [progress, setProgress] = useState<TaskNews>({});
  const [file, setFile] = useState<FileView>();
  const { busy, error, run } = useAction();
  const start = async (): Promise<void> => {
    setFile(undefined);
    setProgress({});
    setFile(await runTask(`/exports?format=${format}`, (news) => setProgress((before) => ({ ...before, ...news }))));
  };
  const options = formats.map((name): [string, string] => [name, say.maybe(`export.${name}`) ?? name]);
  return (
    <>
      <fieldset class="whole inline" disabled={!useReady()}>
        <Control id="export-format" label={say('format')} options={options} value={format} onChange={setFormat} />
        <button type="button" class="primary" aria-disabled={busy} onClick={() => run(start)}>
          {say('export')}
        </button>
      </fieldset>
      {busy && <ProgressBar label={say(progress.isCut ? 'reconnecting' : 'exporting')} {...progress} />}
      <Problem error={error} />
      <div role="status">
        {file && (
          <p class="notice good">
            {say('download')}: <FileLink {...file} />
          </p>
        )}
      </div>
    </>
  );
}
