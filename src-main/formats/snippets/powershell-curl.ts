// PowerShell before 7.3 and from it on pass a double quote to a program in different ways, and neither passes arbitrary bytes. So only
// plain values are arguments. Others go to curl as a config on its standard input, and bytes go through a file.
import { type CurlOption, curlOptions, sendsBody, writtenFlag } from './curl-options.ts';
import { base64Of } from './literals.ts';
import { type SnippetWriter, urlOf } from './snippet-request.ts';

/** Windows takes 32,767 characters in a command line, and older versions of curl 100 KB in a line of a config. */
const MAX_ARGUMENTS = 30_000;
const MAX_CONFIG_BODY = 40_000;
const CONFIG_ESCAPES: Readonly<Record<string, string>> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };

function isPlain(value = 'none'): boolean {
  return /^[ !#-~]+$/.test(value) && !value.endsWith('\\') && value !== '--%';
}

function fitsConfig(text: string): boolean {
  return !/[^ -~\t\r\n]/.test(text);
}

function config(options: readonly CurlOption[]): string {
  const escaped = (value: string) => value.replace(/["\\\n\r\t]/g, (char) => CONFIG_ESCAPES[char] ?? `\\${char}`);
  return options.map(([flag, value]) => (value === undefined ? flag : `${flag} = "${escaped(value)}"`)).join('\n');
}

export const powerShellCurl: SnippetWriter = (request, notes) => {
  const { body } = request;
  const inFile = body.length > MAX_CONFIG_BODY || !fitsConfig(body);
  const options: CurlOption[] = [['url', urlOf(request)], ...curlOptions(request, notes)];
  if (sendsBody(request) && !inFile) options.push(['data-raw', body]);
  const text = config(options);

  const files = new Map<string, string>(inFile ? [['$body', body]] : []);
  let command: string;
  if (text.length <= MAX_ARGUMENTS && options.every(([, value]) => isPlain(value))) {
    const words = options.map(([flag, value]) => {
      const written = flag === 'url' ? [] : [writtenFlag(flag)];
      return [...written, ...(value === undefined ? [] : [`'${value.replaceAll("'", "''")}'`])].join(' ');
    });
    command = `curl.exe ${words.join(' `\n  ')}`;
  } else if (fitsConfig(text)) command = `@'\n${text}\n'@ | curl.exe --config -`;
  else {
    files.set('$config', `${text}\n`);
    command = 'curl.exe --config $config';
  }
  if (files.size === 0) return `${command}\n`;

  const written = [...files].flatMap(([name, bytes]) => [
    `${name} = [IO.Path]::GetTempFileName()`,
    `[IO.File]::WriteAllBytes(${name}, [Convert]::FromBase64String('${base64Of(bytes)}'))`,
  ]);
  const sending = inFile ? `${command} --data-binary "@$body"` : command;
  return ['& {', ...written, sending, `Remove-Item -LiteralPath ${[...files.keys()].join(', ')}`, '}', ''].join('\n');
};
