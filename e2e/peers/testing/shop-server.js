// An origin that can run on any test host: shop-server.js ADDRESS KEY CERT. It prints each request that it gets.
// Port 80 is plain, 443 offers HTTP/2, and 8443 is TLS with HTTP/1.1 alone.
import { once } from 'node:events';
import { readFileSync } from 'node:fs';
import http from 'node:http';
import http2 from 'node:http2';
import https from 'node:https';
import { WebSocketServer } from 'ws';

const [address, keyFile, certFile] = process.argv.slice(2);
const PICTURES = 60;

const PAGE = `<!doctype html><link rel="icon" href="data:,">
${Array.from({ length: PICTURES }, (_, index) => `<img src="/picture/${index}">`).join('')}
<script type="module">
  const event = (target, name) => new Promise((resolve) => target.addEventListener(name, resolve));
  const socket = new WebSocket('wss://' + location.host + '/socket');
  socket.onopen = () => socket.send('ping');
  const source = new EventSource('/events');
  const [echo, tick] = await Promise.all([event(socket, 'message'), event(source, 'message'), event(window, 'load')]);
  const entries = performance.getEntries().filter((entry) => entry.nextHopProtocol);
  await fetch('/report?' + [
    [...document.images].filter((image) => image.naturalWidth === 7).length,
    [...new Set(entries.map((entry) => entry.nextHopProtocol))],
    echo.data,
    tick.data,
  ].join('&'));
</script>`;

function serve(request, response) {
  console.log(`${request.method} ${request.url}`);
  const send = (type, body) => response.writeHead(200, { 'content-type': type }).end(body);
  const [, first] = request.url.split(/[/?]/);
  if (first === 'page') send('text/html', PAGE);
  else if (first === 'picture') send('image/svg+xml', '<svg xmlns="http://www.w3.org/2000/svg" width="7" height="7"/>');
  else if (first === 'events') response.writeHead(200, { 'content-type': 'text/event-stream' }).write('data: tick\n\n');
  else if (request.url.startsWith('/shop.git/info/refs')) send('text/plain', `${'a'.repeat(40)}\trefs/heads/main\n`);
  else if (request.url === '/shop.git/HEAD') send('text/plain', 'ref: refs/heads/main\n');
  else send('text/plain', `shop ${request.url}`);
}

const tls = { key: readFileSync(keyFile), cert: readFileSync(certFile) };
const servers = {
  80: http.createServer(serve),
  443: http2.createSecureServer({ ...tls, allowHTTP1: true }, serve),
  8443: https.createServer(tls, serve),
};
for (const [port, server] of Object.entries(servers)) {
  new WebSocketServer({ server }).on('connection', (socket) => {
    socket.on('message', (text) => socket.send(`echo-${text}`)).on('error', () => {});
  });
  await once(server.listen(Number(port), address), 'listening');
}
console.error('ready');
