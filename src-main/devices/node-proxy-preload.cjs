// Roundtrip's terminal environment loads this into Node. Versions before 22.21 and 24.5 do not read HTTPS_PROXY, so
// there it sends the connections of the default agents and of fetch through the proxy.
// @ts-nocheck: it runs on any version of Node, and uses parts of it that have no types.
const http = require('node:http');
const https = require('node:https');
const net = require('node:net');
const tls = require('node:tls');

function useProxy(proxy) {
  const proxyHost = proxy.hostname.replace(/^\[|\]$/g, '');
  const proxyPort = Number(proxy.port || 80);

  function open(options, secure, done) {
    const { host, port } = options;
    const path = net.isIPv6(host) ? `[${host}]:${port}` : `${host}:${port}`;
    const request = http.request({ host: proxyHost, port: proxyPort, method: 'CONNECT', path, agent: false });
    request.on('error', done).end();
    request.on('connect', ({ statusCode }, socket) => {
      if (statusCode === 200) return done(null, secure ? tls.connect({ ...options, socket }) : socket);
      socket.destroy();
      done(new Error(`the proxy answered ${statusCode} for ${path}`));
    });
  }

  for (const agent of [http.globalAgent, https.globalAgent]) {
    const direct = agent.createConnection;
    agent.createConnection = (options, done) => {
      // A library that reads the variables itself is already on its way to the proxy.
      const toProxy = options.host === proxyHost && Number(options.port) === proxyPort;
      if (options.socketPath || toProxy) return direct.call(agent, options, done);
      open(options, agent === https.globalAgent, done);
    };
  }

  // Naming Response makes Node load its fetch, whose default dispatcher is the only way to that class.
  const dispatcher = Symbol.for('undici.globalDispatcher.1');
  const Agent = globalThis.Response && globalThis[dispatcher]?.constructor;
  if (!Agent) return;
  globalThis[dispatcher] = new Agent({
    connect({ hostname: host, port, protocol }, done) {
      const secure = protocol === 'https:';
      open({ host, port: port || (secure ? 443 : 80), servername: net.isIP(host) ? undefined : host }, secure, done);
    },
  });
}

if (process.env.HTTPS_PROXY?.startsWith('http://') && !process.allowedNodeEnvironmentFlags.has('--use-env-proxy')) {
  useProxy(new URL(process.env.HTTPS_PROXY));
}
