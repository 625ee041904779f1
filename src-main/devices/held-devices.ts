import type { Latch } from '../http/raw/latch.ts';

export const MAX_HELD_DEVICES = 16;
export const MAX_HELD_CONNECTIONS = 128;

/**
 * The connections that wait for the user's answer, by address. A question stays open after its connections have given
 * up, because a phone's do so long before a person gets to the window.
 */
export class HeldDevices {
  readonly #waiting = new Map<string, Set<(allowed: boolean) => void>>();
  readonly #asked: () => void;

  /** `asked` is called when there is a new question. */
  constructor(asked: () => void) {
    this.#asked = asked;
  }

  addresses(): string[] {
    return [...this.#waiting.keys()];
  }

  has(address: string): boolean {
    return this.#waiting.has(address);
  }

  /** Resolves to the answer, or to false when the client has `left` or there is no room. */
  hold(address: string, left: Latch): Promise<boolean> {
    const connections = this.#waiting.get(address) ?? this.#ask(address);
    if (connections === undefined || connections.size >= MAX_HELD_CONNECTIONS) return Promise.resolve(false);
    return new Promise((resolve) => {
      const giveUp = () => settle(false);
      const settle = (allowed: boolean) => {
        connections.delete(settle);
        left.unlisten(giveUp);
        resolve(allowed);
      };
      connections.add(settle);
      left.listen(giveUp);
    });
  }

  answer(address: string, allowed: boolean): void {
    for (const settle of this.#waiting.get(address) ?? []) settle(allowed);
    this.#waiting.delete(address);
  }

  #ask(address: string): Set<(allowed: boolean) => void> | undefined {
    if (this.#waiting.size >= MAX_HELD_DEVICES) {
      const abandoned = [...this.#waiting].find(([, connections]) => connections.size === 0);
      if (abandoned === undefined) return undefined;
      this.#waiting.delete(abandoned[0]);
    }
    const connections = new Set<(allowed: boolean) => void>();
    this.#waiting.set(address, connections);
    this.#asked();
    return connections;
  }
}
