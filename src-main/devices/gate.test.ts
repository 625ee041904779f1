import { describe, expect, test } from 'vitest';
import { tempDir } from '../../e2e/support/cleanup.ts';
import { Latch } from '../http/raw/latch.ts';
import { Gate } from './gate.ts';
import { MAX_HELD_CONNECTIONS, MAX_HELD_DEVICES } from './held-devices.ts';

const address = '192.0.2.7';

function open(options = {}) {
  const seen = { lists: [], refused: [], ended: [] };
  const gate = new Gate({
    dataDir: tempDir(),
    changed: (list) => seen.lists.push(list),
    refused: (from) => seen.refused.push(from),
    endSessions: async (from) => seen.ended.push(from),
    ...options,
  });
  return { gate, ...seen, admit: (from, left = new Latch()) => gate.admit(from, left) };
}

async function withAllowed(options) {
  const opened = open(options);
  const held = opened.admit(address);
  await opened.gate.set({ address, name: 'Pixel 8', allowed: true });
  return { ...opened, device: await held };
}

test.each(['127.0.0.1', '127.8.9.1', '::1', '::ffff:127.0.0.1'])('%s is local', (from) => {
  expect(open().admit(from)).toEqual({ name: 'local', reachesLoopback: true });
});

describe('with no window', () => {
  test('the ranges decide at once, and a refusal is told once', () => {
    const { admit, refused } = open({ dataDir: undefined, allow: ['192.0.2.0/29', '2001:db8::/32'] });
    expect(admit(`::ffff:${address}`)).toEqual({ name: address, reachesLoopback: false });
    expect(admit('2001:db8::5')).toMatchObject({ name: '2001:db8::5' });
    expect([admit('192.0.2.8'), admit('192.0.2.8'), admit('')]).toEqual([null, null, null]);
    expect(refused).toEqual(['192.0.2.8', '']);
  });

  test('--allow-loopback lets nobody in by itself', () => {
    const { admit } = open({ dataDir: undefined, allow: [address], allowLoopback: true });
    expect(admit(address).reachesLoopback).toBe(true);
    expect(admit('192.0.2.8')).toBeNull();
  });
});

describe('with a window', () => {
  test('one question holds all the connections of a device, and one answer frees them', async () => {
    const { gate, admit, lists } = open();
    const held = [admit(address), admit(`::ffff:${address}`)];
    expect(lists).toEqual([{ held: [address], known: [] }]);
    await gate.set({ address, name: ' Pixel 8 ', allowed: true });
    expect(await Promise.all(held)).toEqual(Array(2).fill({ name: 'Pixel 8', reachesLoopback: false }));
    expect(lists.at(-1).held).toEqual([]);
  });

  test('answers outlive a restart, and a denial wins over a range', async () => {
    const dataDir = tempDir();
    const { gate, admit } = await withAllowed({ dataDir });
    const denied = admit('192.0.2.8');
    await gate.set({ address: '192.0.2.8', allowed: false });
    expect(await denied).toBeNull();
    const again = open({ dataDir, allow: ['192.0.2.0/24'] });
    expect([again.admit(address).name, again.admit('192.0.2.8')]).toEqual(['Pixel 8', null]);
  });

  test('a connection that leaves is let go, and the question stays', async () => {
    const { gate, admit } = open();
    const left = new Latch();
    const held = admit(address, left);
    left.fire(new Error('gone'));
    expect(await held).toBeNull();
    expect(gate.list().held).toEqual([address]);
  });

  test('a new name or permission holds for open sessions, and losing a permission ends them', async () => {
    const { gate, admit, device, ended } = await withAllowed();
    await gate.set({ address, name: 'Tablet' });
    await gate.set({ address, loopback: true });
    expect([device.name, device.reachesLoopback, ended]).toEqual(['Tablet', true, []]);
    await gate.set({ address, loopback: false });
    expect(ended).toEqual([address]);
    await gate.set({ address, allowed: false });
    expect([admit(address), ended]).toEqual([null, [address, address]]);
  });

  test('a forgotten device loses its sessions and is asked about again', async () => {
    const { gate, admit, ended } = await withAllowed();
    await gate.forget(address);
    admit(address);
    expect([gate.list(), ended]).toEqual([{ held: [address], known: [] }, [address]]);
  });

  test('closing to the network ends held, known and ranged devices alike', async () => {
    const { gate, admit, ended } = await withAllowed({ allow: ['192.0.2.9'] });
    admit('192.0.2.9');
    const held = admit('192.0.2.8');
    await gate.disconnectAll();
    expect([await held, gate.list().held, ended]).toEqual([null, [], [address, '192.0.2.9']]);
  });

  test('refuses an answer for a stranger, and the name of this computer', async () => {
    const { gate } = await withAllowed();
    await expect(gate.set({ address: '192.0.2.8', allowed: true })).rejects.toThrow(/no device at/);
    await expect(gate.set({ address, name: 'Local' })).rejects.toThrow(/name of this computer/);
  });

  test('holds a bounded number of connections and devices, and makes room where one has given up', async () => {
    const { gate, admit } = open();
    for (let count = 0; count < MAX_HELD_CONNECTIONS; count++) admit(address);
    expect(await admit(address)).toBeNull();
    const left = new Latch();
    for (let count = 1; count < MAX_HELD_DEVICES; count++) admit(`198.51.100.${count}`, left);
    expect(await admit('203.0.113.1')).toBeNull();
    left.fire(new Error('gone'));
    admit('203.0.113.1');
    expect(gate.list().held).toHaveLength(MAX_HELD_DEVICES);
    expect(gate.list().held).toEqual(expect.arrayContaining([address, '203.0.113.1']));
  });
});
