import type { Action } from '../../src-shared/rules/actions.ts';
import { BLOCK, respond, serveFile, serveFolder } from './actions/answers.ts';
import { breakpoint } from './actions/breakpoint.ts';
import { ALLOW_CORS, NO_CACHE } from './actions/browser-policies.ts';
import { cutOff, delay, HANG, RESET, throttle } from './actions/faults.ts';
import { editHeader, editTrailer, setStatus } from './actions/fields.ts';
import { mock } from './actions/mock.ts';
import { replace } from './actions/replace.ts';
import { script } from './actions/script.ts';
import { sendTo } from './actions/send-to.ts';
import type { Pauses } from './pauses.ts';
import type { Behaviour } from './step.ts';

export function behaviourOf(action: Action, pauses: Pauses): Behaviour {
  switch (action.type) {
    case 'respond':
      return respond(action);
    case 'file':
      return serveFile(action);
    case 'folder':
      return serveFolder(action);
    case 'mock':
      return mock(action);
    case 'block':
      return BLOCK;
    case 'send-to':
      return sendTo(action);
    case 'set-header':
      return editHeader(action.name, action.value);
    case 'remove-header':
      return editHeader(action.name, null);
    case 'set-trailer':
      return editTrailer(action.name, action.value);
    case 'remove-trailer':
      return editTrailer(action.name, null);
    case 'replace':
      return replace(action);
    case 'set-status':
      return setStatus(action);
    case 'no-cache':
      return NO_CACHE;
    case 'cors':
      return ALLOW_CORS;
    case 'delay':
      return delay(action);
    case 'throttle':
      return throttle(action);
    case 'reset':
      return RESET;
    case 'hang':
      return HANG;
    case 'cut-off':
      return cutOff(action);
    case 'breakpoint':
      return breakpoint(action, pauses);
    case 'script':
      return script(action);
  }
}
