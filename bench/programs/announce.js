/** Listens on a free loopback port and says which. @param {import('node:net').Server} server */
export function announce(server) {
  server.listen(0, '127.0.0.1', () => {
    const { port } = /** @type {import('node:net').AddressInfo} */ (server.address());
    console.error(`listening on 127.0.0.1:${port}`);
  });
}
