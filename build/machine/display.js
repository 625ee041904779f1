/** Whether a window could be shown. Only on Linux can there be no screen at all. */
export function hasDisplay() {
  return process.platform !== 'linux' || Boolean(process.env.DISPLAY || process.env.WAYLAND_DISPLAY);
}

/** @type {import('./system-packages.js').Needs} */
export const virtualDisplayNeeds = { 'xvfb-run': 'xvfb', xauth: 'xauth' };

/**
 * On Linux, the same command on a screen of its own, so that it neither needs nor disturbs the user's.
 * @param {import('./commands.js').Command} command
 * @returns {import('./commands.js').Command}
 */
export function onVirtualDisplay(command) {
  if (process.platform !== 'linux') return command;
  return ['env', '-u', 'WAYLAND_DISPLAY', 'xvfb-run', '-a', '-s', '-screen 0 1920x1200x24 -nolisten tcp', ...command];
}
