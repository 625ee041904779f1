import { bundle, declareTypes } from './bundle.js';
import { ensureDependencies, script } from './checkout.js';

await script(async () => {
  await ensureDependencies();
  await Promise.all([bundle(), declareTypes()]);
});
