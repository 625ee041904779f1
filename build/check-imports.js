import { root } from './checkout.js';
import { importFaults } from './checks/import-direction.js';

const faults = importFaults(process.argv[2] ?? root);
for (const fault of faults) console.error(fault);
process.exitCode = faults.length === 0 ? 0 : 1;
