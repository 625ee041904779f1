export type Target = { atLeast: number } | { atMost: number };

const figure = (value: number) =>
  value.toLocaleString('en-US', value >= 100 ? { maximumFractionDigits: 0 } : { maximumSignificantDigits: 3 });

/** Prints each figure as it is measured, beside its target. */
export class Report {
  readonly #judges: boolean;
  #met = 0;
  #missed = 0;
  faults = 0;

  constructor(judges: boolean) {
    this.#judges = judges;
  }

  /** NaN, which stands for a contender that was left out, prints nothing. */
  figure(name: string, value: number, unit: string, note: Target | string = ''): void {
    if (Number.isNaN(value)) return;
    const remark = typeof note === 'string' ? note : this.#verdict(value, note);
    console.log(`  ${name.padEnd(46)}${figure(value).padStart(10)} ${unit.padEnd(8)}${remark}`.trimEnd());
  }

  #verdict(value: number, target: Target): string {
    const met = 'atLeast' in target ? value >= target.atLeast : value <= target.atMost;
    const text = `target ${'atLeast' in target ? `≥ ${figure(target.atLeast)}` : `≤ ${figure(target.atMost)}`}`;
    if (!this.#judges) return text;
    if (met) this.#met++;
    else this.#missed++;
    return `${text}: ${met ? 'met' : 'MISSED'}`;
  }

  /** Something that must be true however slow the machine is. */
  check(claim: string, holds: boolean): void {
    if (!holds) this.faults++;
    console.log(`  ${holds ? 'ok' : 'FAULT'}: ${claim}`);
  }

  summary(): string {
    const targets = this.#judges
      ? `${this.#met} targets met, ${this.#missed} missed`
      : 'No target judged in a quick run';
    return `${targets}, ${this.faults} faults`;
  }
}
