// The least that a proxy in Node can do: copy bytes to the port given, and back.
import { connect, createServer } from 'node:net';
import { announce } from './announce.js';

const server = createServer({ noDelay: true }, (client) => {
  const origin = connect({ host: '127.0.0.1', port: Number(process.argv[2]), noDelay: true });
  client.on('error', () => origin.destroy());
  origin.on('error', () => client.destroy());
  client.pipe(origin).pipe(client);
});
announce(server);
