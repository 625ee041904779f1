// Fetches a URL from 32 loops for some seconds, after one to warm up, and prints the requests a second.
import { Agent, get } from 'node:http';
import { createRequire } from 'node:module';
import { builtLibrary } from './built-library.js';

const [name = '', url = '', seconds, installed = ''] = process.argv.slice(2);
const loops = 32;

/** Each makes a function that fetches the body as text. @type {Record<string, () => Promise<() => Promise<string>>>} */
const clients = {
  async 'node:http'() {
    const agent = new Agent({ keepAlive: true });
    return () =>
      new Promise((resolve, reject) => {
        get(url, { agent }, (response) => {
          let text = '';
          response.setEncoding('utf8').on('data', (piece) => (text += piece));
          response.on('end', () => resolve(text));
        }).on('error', reject);
      });
  },
  async undici() {
    const { request } = createRequire(installed)('undici');
    return async () => (await request(url)).body.text();
  },
  async Roundtrip() {
    const { Client, Transport } = await builtLibrary();
    const client = new Client({ transport: new Transport({ maxIdleConnsPerHost: 2 * loops }) });
    return async () => (await client.get(url)).body.text();
  },
};

const fetchText = await clients[name]?.();

/** @param {number} ms */
async function rateFor(ms) {
  const started = performance.now();
  let answered = 0;
  async function loop() {
    for (; performance.now() - started < ms; answered++) {
      if ((await fetchText?.())?.length !== 1024) throw new Error('A body was not whole');
    }
  }
  await Promise.all(Array.from({ length: loops }, loop));
  return (answered * 1000) / (performance.now() - started);
}

await rateFor(1000);
console.log(await rateFor(Number(seconds) * 1000));
process.exit();
