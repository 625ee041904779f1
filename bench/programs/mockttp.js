// Mockttp as an inspector uses it: it passes everything through and reports each request and response.
import { createRequire } from 'node:module';
import { Server } from 'node:net';

const [installed = '', port] = process.argv.slice(2);
const mockttp = createRequire(installed)('mockttp');

// It has no setting for the address, and would listen on all of them.
const listen = Server.prototype.listen;
Server.prototype.listen = function () {
  return listen.call(this, { port: Number(port), host: '127.0.0.1' });
};

const server = mockttp.getLocal({ https: await mockttp.generateCACertificate(), http2: true, recordTraffic: false });
await server.start(Number(port));
await server.forAnyRequest().thenPassThrough({ ignoreHostHttpsErrors: true });
await server.on('request', () => {});
await server.on('response', () => {});
console.error(`listening on 127.0.0.1:${port}`);
