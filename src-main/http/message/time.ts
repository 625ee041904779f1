const MONTHS = ['jan', 'feb', 'mar', 'apr', 'may', 'jun', 'jul', 'aug', 'sep', 'oct', 'nov', 'dec'];
const DAY = '(?:mon|tue|wed|thu|fri|sat|sun)';
const LONG_DAY = '(?:mon|tues|wednes|thurs|fri|satur|sun)day';
const CLOCK = String.raw`(?<hour>\d\d?):(?<minute>\d\d):(?<second>\d\d)`;

function format(source: string): RegExp {
  return new RegExp(`^${source}$`, 'i');
}

// RFC 9110 §5.6.7: the fixed form, RFC 850's and asctime's.
const HTTP_FORMATS = [
  format(String.raw`${DAY}, (?<day>\d\d) (?<month>\w{3}) (?<year>\d{4}) ${CLOCK} GMT`),
  format(String.raw`${LONG_DAY}, (?<day>\d\d)-(?<month>\w{3})-(?<year>\d\d) ${CLOCK} [a-z]{3}`),
  format(String.raw`${DAY} (?<month>\w{3}) {1,2}(?<day>\d\d?) ${CLOCK} (?<year>\d{4})`),
];
const COOKIE_FORMAT = format(String.raw`${DAY}, (?<day>\d\d)[ -](?<month>\w{3})[ -](?<year>\d{4}) ${CLOCK} [a-z]{3}`);

function read(text: string, formats: readonly RegExp[]): Date | undefined {
  const parts = formats.map((candidate) => candidate.exec(text)?.groups).find((groups) => groups !== undefined);
  if (parts === undefined) return undefined;
  const month = MONTHS.indexOf(parts.month?.toLowerCase() ?? '');
  const [day, hour, minute, second] = [
    Number(parts.day),
    Number(parts.hour),
    Number(parts.minute),
    Number(parts.second),
  ];
  let year = Number(parts.year);
  if (parts.year?.length === 2) year += year >= 69 ? 1900 : 2000;
  if (month < 0 || hour > 23 || minute > 59 || second > 59) return undefined;
  const time = new Date(0);
  time.setUTCFullYear(year, month, day);
  time.setUTCHours(hour, minute, second);
  return time.getUTCDate() === day ? time : undefined;
}

/** Reads a date in any of HTTP's three formats. To write one, use `toUTCString`. */
export function parseTime(text: string): Date | undefined {
  return read(text, HTTP_FORMATS);
}

/** Reads the `Expires` of a cookie, which may also have dashes beside a four-digit year. */
export function parseCookieTime(text: string): Date | undefined {
  return read(text, [COOKIE_FORMAT, ...HTTP_FORMATS]);
}

let cachedSecond = 0;
let cachedDate = '';

/** The value of a `Date` field for now. */
export function currentDate(): string {
  const second = Math.floor(Date.now() / 1000);
  if (second !== cachedSecond) {
    cachedSecond = second;
    cachedDate = new Date(second * 1000).toUTCString();
  }
  return cachedDate;
}
