import { join } from 'node:path';
import { z } from 'zod';
import type { DeviceList, KnownDevice } from '../../src-shared/ipc/device-calls.ts';
import type { Latch } from '../http/raw/latch.ts';
import { plainAddress } from '../http/raw/origin.ts';
import { isLocalClient } from '../proxy/address-guard.ts';
import type { Device } from '../proxy/policy.ts';
import { StoredDocument } from '../storage/stored-document.ts';
import { rangeMatcher } from './address-ranges.ts';
import { HeldDevices } from './held-devices.ts';
import type { NetworkOverrides } from './network-overrides.ts';

const LOCAL: Device = { name: 'local', reachesLoopback: true };
const MAX_NOTED_ADDRESSES = 4096;

const schema = z.object({
  devices: z.array(z.object({ address: z.string(), name: z.string(), allowed: z.boolean(), loopback: z.boolean() })),
});

export interface GateOptions extends Pick<NetworkOverrides, 'allow' | 'allowLoopback'> {
  /** Where the user's answers are kept. Without it there is nobody to ask, and `allow` alone decides. */
  readonly dataDir: string | undefined;
  changed(list: DeviceList): void;
  refused(address: string): void;
  endSessions(address: string): Promise<unknown>;
}

/** Decides who may use the port. */
export class Gate {
  readonly #options: GateOptions;
  readonly #inAllowedRange: (address: string) => boolean;
  readonly #document: StoredDocument<{ devices: KnownDevice[] }> | undefined;
  readonly #held = new HeldDevices(() => this.#options.changed(this.list()));
  /** Addresses that got their answer from the ranges. */
  readonly #noted = new Set<string>();
  #known: ReadonlyMap<string, KnownDevice>;

  constructor(options: GateOptions) {
    this.#options = options;
    this.#inAllowedRange = rangeMatcher(options.allow ?? []);
    this.#document =
      options.dataDir === undefined
        ? undefined
        : new StoredDocument(join(options.dataDir, 'devices.json'), { name: 'the devices', version: 1, schema });
    this.#known = new Map(this.#document?.read()?.devices.map((device) => [device.address, device]));
  }

  admit(socketAddress: string, left: Latch): Device | null | Promise<Device | null> {
    if (isLocalClient(socketAddress)) return LOCAL;
    const address = plainAddress(socketAddress);
    const known = this.#known.get(address);
    if (known !== undefined) return known.allowed ? this.#device(address) : null;
    if (this.#inAllowedRange(address)) {
      this.#note(address);
      return this.#device(address);
    }
    if (this.#document !== undefined) {
      return this.#held.hold(address, left).then((allowed) => (allowed ? this.#device(address) : null));
    }
    if (this.#note(address)) this.#options.refused(address);
    return null;
  }

  list(): DeviceList {
    return { held: this.#held.addresses(), known: [...this.#known.values()] };
  }

  async set(given: Partial<KnownDevice> & Pick<KnownDevice, 'address'>): Promise<void> {
    const { address } = given;
    const before = this.#known.get(address);
    if (before === undefined && !this.#held.has(address)) throw new Error(`no device at ${address} has connected`);
    const { allowed = before?.allowed ?? false, loopback = before?.loopback ?? false } = given;
    const name = (given.name ?? before?.name ?? '').replace(/\p{Cc}/gu, ' ').trim() || address;
    if (name.toLowerCase() === LOCAL.name) throw new Error('"local" is the name of this computer: choose another');
    this.#save(new Map(this.#known).set(address, { address, name, allowed, loopback }));
    this.#held.answer(address, allowed);
    this.#options.changed(this.list());
    if (before?.allowed && (!allowed || (before.loopback && !loopback))) await this.#options.endSessions(address);
  }

  async forget(address: string): Promise<void> {
    if (!this.#known.has(address)) return;
    this.#save(new Map([...this.#known].filter(([other]) => other !== address)));
    this.#options.changed(this.list());
    await this.#options.endSessions(address);
  }

  async disconnectAll(): Promise<void> {
    this.dropHeld();
    this.#options.changed(this.list());
    await Promise.all([...this.#known.keys(), ...this.#noted].map(this.#options.endSessions));
  }

  /** Turns the held connections away, and remembers nothing of them. */
  dropHeld(): void {
    for (const address of this.#held.addresses()) this.#held.answer(address, false);
  }

  #note(address: string): boolean {
    if (this.#noted.has(address) || this.#noted.size >= MAX_NOTED_ADDRESSES) return false;
    this.#noted.add(address);
    return true;
  }

  /** It follows later changes, so that a new name or permission holds for open sessions too. */
  #device(address: string): Device {
    const known = () => this.#known.get(address);
    const { allowLoopback = false } = this.#options;
    return {
      get name() {
        return known()?.name ?? address;
      },
      get reachesLoopback() {
        return allowLoopback || known()?.loopback === true;
      },
    };
  }

  #save(known: ReadonlyMap<string, KnownDevice>): void {
    this.#document?.write({ devices: [...known.values()] });
    this.#known = known;
  }
}
