// "hello world" from node:http or from roundtrip/http.
import { createServer } from 'node:http';
import { announce } from './announce.js';
import { builtLibrary } from './built-library.js';

if (process.argv[2] === 'node:http') {
  announce(createServer((_, response) => response.setHeader('Content-Type', 'text/plain').end('hello world')));
} else {
  const { Server, ServeMux } = await builtLibrary();
  const mux = new ServeMux();
  mux.handleFunc('/', async (w) => {
    w.header.set('Content-Type', 'text/plain');
    await w.write('hello world');
  });
  const { port } = await new Server({ handler: mux }).listen('127.0.0.1:0');
  console.error(`listening on 127.0.0.1:${port}`);
}
