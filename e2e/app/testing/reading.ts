import { EventEmitter, once } from 'node:events';
import { createServer } from 'node:http';
import { createServer as createRawServer } from 'node:net';
import { expect, test } from '@playwright/test';
import { onCleanUp } from '../../support/cleanup.ts';
import { details, exchangeRows, expectAccessible } from '../../support/window.ts';

export async function listen(server) {
  server.on('connection', (socket) => onCleanUp(() => socket.destroy()));
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  return `http://127.0.0.1:${server.address().port}`;
}

/** An origin that answers each path with `[fields, body]`, or by a handler. Any other path gets an empty 200. */
export function serve(routes) {
  return listen(
    createServer((request, response) => {
      const route = routes[new URL(request.url, 'http://origin').pathname] ?? [{}, ''];
      if (typeof route === 'function') return route(response, request);
      request.resume().on('end', () => response.writeHead(200, route[0]).end(route[1]));
    }),
  );
}

/** A route that the test answers itself, step by step. */
export function heldRoute() {
  const requests = new EventEmitter();
  const response = once(requests, 'response').then(([held]) => held);
  return { route: (held) => requests.emit('response', held), response };
}

/** An origin that answers each path with exactly these bytes, given as Latin-1, and closes. */
export function serveRaw(answers) {
  return listen(
    createRawServer((socket) => socket.once('data', (head) => socket.end(answers[`${head}`.split(' ')[1]], 'latin1'))),
  );
}

export function tab(scope, name) {
  return scope.getByRole('tab', { name, exact: true });
}

export function region(scope, name) {
  return scope.getByRole('region', { name, exact: true });
}

/** Selects the exchange whose row has this text, and a tab of its details. */
export async function read(app, rowText, tabName = 'Response') {
  await exchangeRows(app, rowText).last().click();
  const pane = details(app);
  await expect(pane.locator('.detail-summary')).toContainText(rowText);
  await tab(pane.getByRole('tablist', { name: 'Parts of the exchange' }), tabName).click();
  return pane;
}

export function linesOf(scope) {
  return scope.locator('.cm-line');
}

/** The rows of a table of names and values, as "name=value". */
export function expectPairs(scope, name, expected) {
  const rows = scope.getByRole('table', { name, exact: true }).getByRole('row');
  const read = () =>
    rows.evaluateAll((all) => all.map((row) => [...row.children].map((cell) => cell.textContent).join('=')));
  return expect.poll(read).toEqual(expected);
}

/** Checks the view with axe in both themes, and saves its screenshots. */
export async function review(app, name) {
  test.setTimeout(test.info().timeout + 90_000);
  await expectAccessible(app);
  await app.screenshots(`reading-${name}`);
}
